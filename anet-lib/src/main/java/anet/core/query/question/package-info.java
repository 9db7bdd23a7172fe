/** Questions, which are flooded, and their signed answers, which go back the way that the question came. It runs on the event loop. */
@NullMarked
package anet.core.query.question;

import org.jspecify.annotations.NullMarked;
