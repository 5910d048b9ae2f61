package dev.unknot.ownership.internal;

import org.jspecify.annotations.Nullable;

/** What is known, on one path, of one object, or of one flag that decides what is done with it. */
final class Account {
    /** What keeps the object alive when the method has no count on it. */
    enum Backing {
        NOTHING,
        /** Its lender, or the caller. */
        LENT,
        /** Whoever stole the method's count. */
        GIVEN,
        /** Its lender, until that was released. */
        WITHDRAWN,
        /** It is null or an immediate, or went where no pass can follow. Anything goes. */
        UNTRACKED,
        // A flag's value.
        FALSE,
        TRUE
    }

    /** Where it came from. */
    final Value value;

    Backing backing;
    int counts;
    /** The line where the last count went, or the lender's. */
    int ended;

    @Nullable
    Account lender;

    Account(Value value, Backing backing, int counts) {
        this.value = value;
        this.backing = backing;
        this.counts = counts;
    }

    boolean isTracked() {
        return backing.compareTo(Backing.UNTRACKED) < 0;
    }

    boolean isDead() {
        return counts == 0 && (backing == Backing.NOTHING || backing == Backing.WITHDRAWN);
    }

    void untrack() {
        backing = Backing.UNTRACKED;
        counts = 0;
    }
}
