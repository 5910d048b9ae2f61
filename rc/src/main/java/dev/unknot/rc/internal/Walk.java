package dev.unknot.rc.internal;

import dev.unknot.heap.Owned;

/** A place in a container, and what was found there. It has no count on the container. */
public final class Walk {
    /** After a step that found something, both are the caller's to release. */
    public @Owned long key;

    public @Owned long value;

    /** The next index to try. In a dict or set it is a hint, for a new store moves the entries. */
    int index;
    /** Of the entry last found. */
    long serial;
    /** Of the newest entry when the walk began. */
    final long lastSerial;

    Walk(long lastSerial) {
        this.lastSerial = lastSerial;
    }

    /**
     * Once an element behind the walk is gone. That moves a list's later elements; in a dict it only spoils the hint.
     */
    public void stepBack() {
        index--;
    }
}
