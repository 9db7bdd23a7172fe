package anet.daemon;

import java.lang.reflect.InvocationHandler;
import java.lang.reflect.Proxy;
import java.util.concurrent.ArrayBlockingQueue;
import java.util.concurrent.BlockingQueue;

/**
 * Traps Unix signals, and puts their names on a queue. The JDK's only API for signals, {@code sun.misc.Signal}, is
 * called by reflection, because javac warns about direct use.
 */
final class Signals {
    private Signals() {}

    static BlockingQueue<String> trap(String... names) {
        BlockingQueue<String> received = new ArrayBlockingQueue<>(64);
        try {
            Class<?> signal = Class.forName("sun.misc.Signal");
            Class<?> handler = Class.forName("sun.misc.SignalHandler");
            for (String name : names) {
                InvocationHandler enqueue = (proxy, method, arguments) ->
                        method.getName().equals("handle") ? received.offer(name) : method.invoke(name, arguments);
                signal.getMethod("handle", signal, handler)
                        .invoke(
                                null,
                                signal.getConstructor(String.class).newInstance(name),
                                Proxy.newProxyInstance(handler.getClassLoader(), new Class<?>[] {handler}, enqueue));
            }
        } catch (ReflectiveOperationException e) {
            throw new LinkageError("this Java runtime cannot handle signals", e);
        }
        return received;
    }

    static String next(BlockingQueue<String> received) {
        try {
            return received.take();
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            return "INT";
        }
    }
}
