package dev.unknot.rc;

import java.lang.annotation.Documented;
import java.lang.annotation.ElementType;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.lang.annotation.Target;

/**
 * The build places this method's retains and releases. Its first statement is {@link Counting#automatic}, which names
 * the mutator to count with, and throws if the build has not done so.
 */
@Documented
@Retention(RetentionPolicy.CLASS)
@Target(ElementType.METHOD)
public @interface AutoCounted {}
