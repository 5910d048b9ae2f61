package dev.unknot.heap;

import java.lang.annotation.Documented;
import java.lang.annotation.ElementType;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.lang.annotation.Target;

/**
 * The reference comes without a count. The caller keeps a borrowed argument alive until the call returns. A borrowed
 * result lives as long as its owner holds it.
 */
@Documented
@Retention(RetentionPolicy.CLASS)
@Target({ElementType.METHOD, ElementType.PARAMETER, ElementType.FIELD})
public @interface Borrowed {
    /**
     * Names what keeps a borrowed result alive.
     *
     * @return the parameter that owns the result, or {@code this}. If it is empty, any borrowed argument may
     */
    String from() default "";
}
