package dev.unknot.finalization;

/** Where finalizers, destructors, weak callbacks, queue triggers and collection listeners run. */
public enum Delivery {
    /** On the thread that caused them, before its call returns. */
    INLINE,
    /** On the heap's delivery thread, which starts when first needed and ends at the close. */
    THREAD,
    /** On whichever thread calls {@link Finalization#drain}. */
    MANUAL;

    /** What made user code due. Each has a delivery of its own. */
    public enum Cause {
        /** A count reached zero. The default is {@link #INLINE}. */
        RELEASE,
        /**
         * An allocation ran a collection. The default is {@link #THREAD}, or under CPython's policy {@link #INLINE}.
         */
        AUTOMATIC_COLLECTION,
        /** A call of {@code collect}. The default is {@link #INLINE}. */
        EXPLICIT_COLLECTION
    }
}
