package dev.unknot.rc.internal;

import dev.unknot.heap.Borrowed;
import dev.unknot.heap.Refs;
import dev.unknot.heap.Stolen;
import dev.unknot.heap.internal.Owner;
import dev.unknot.heap.internal.Space;
import org.jspecify.annotations.Nullable;

/** The ways in which the library gives up counts of its own, and takes one that it cannot be sure of. */
public abstract class Disposal extends Accessors {
    Disposal(Space space, Supervisor supervisor, @Nullable Owner confinedTo) {
        super(space, supervisor, confinedTo);
    }

    /**
     * Gives up a count on the way out of a failed call, and never hides that failure with another. Any thread may call
     * it, inside the gate or outside, but not under a container's lock.
     */
    public final void discard(@Stolen long ref) {
        if (!Refs.isObject(ref) || supervisor.isClosed()) {
            return;
        }
        if (!isCallersOwn()) {
            supervisor.current().discard(ref);
            return;
        }
        boolean wasInside = isInside();
        enter();
        try {
            dropStrayCount(ref);
        } finally {
            if (!wasInside) {
                leave();
            }
        }
    }

    /**
     * On this mutator's thread, even once it is closed: releases so many, from the last. The first exception comes at
     * the end. A closed heap has nothing left to release.
     */
    public final void releaseAll(@Stolen long[] refs, int count) {
        RuntimeException first = null;
        for (int i = count - 1; i >= 0; i--) {
            try {
                if (Refs.isObject(refs[i])) {
                    (isClosed() ? supervisor.current() : self()).release(refs[i]);
                }
            } catch (RuntimeException e) {
                if (supervisor.isClosed()) {
                    return;
                }
                first = first == null ? e : first;
            }
        }
        if (first != null) {
            throw first;
        }
    }

    /** For an errand: a release that leaves its own errands to the caller's loop. */
    public final void releaseQuietly(@Stolen long ref) {
        enter();
        try {
            dropCount(ref);
        } finally {
            stepOut();
        }
    }

    /** The same, with no complaint about an object that user code has released too often. */
    public final void discardQuietly(@Stolen long ref) {
        enter();
        try {
            dropStrayCount(ref);
        } finally {
            stepOut();
        }
    }

    /** Adds a count if the object still lives. This is a way in, as following a weak reference is. */
    public final boolean tryRetain(@Borrowed long object) {
        enter();
        try {
            reenter(object);
            return tryAddCount(object);
        } finally {
            stepOut();
        }
    }
}
