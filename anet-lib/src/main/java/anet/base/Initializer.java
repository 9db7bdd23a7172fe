package anet.base;

import java.lang.annotation.ElementType;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.lang.annotation.Target;

/** Tells the null checker that this method runs before any other, and sets the fields that the constructor left. */
@Retention(RetentionPolicy.SOURCE)
@Target(ElementType.METHOD)
public @interface Initializer {}
