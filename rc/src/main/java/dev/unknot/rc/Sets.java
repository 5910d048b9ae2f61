package dev.unknot.rc;

import dev.unknot.heap.Borrowed;
import dev.unknot.heap.Owned;
import dev.unknot.rc.internal.SetOps;

/** Hash sets in the order of insertion. Members compare as {@link Values#equal} does. */
public sealed interface Sets extends Containers permits SetOps {
    /** The most members in one set. Growing past it throws {@link IllegalStateException}. */
    int MAX_SIZE = Dicts.MAX_SIZE;

    /**
     * Looks for a member.
     *
     * @param set a set
     * @param member what to find
     * @return whether an equal one is present
     */
    boolean contains(@Borrowed long set, @Borrowed long member);

    /**
     * Adds a member, unless an equal one is present.
     *
     * @param set a set
     * @param member the new member
     * @return whether it was added
     */
    boolean add(@Borrowed long set, @Borrowed long member);

    /**
     * Removes and releases a member.
     *
     * @param set a set
     * @param member what to find
     * @return whether an equal one was present
     */
    boolean remove(@Borrowed long set, @Borrowed long member);

    /**
     * Takes the oldest member out.
     *
     * @param set a set
     * @return the member, or null if the set was empty
     */
    @Owned
    long pop(@Borrowed long set);

    /**
     * Adds all members of another set, as it is at one instant.
     *
     * @param set a set
     * @param source a set
     */
    void addAll(@Borrowed long set, @Borrowed long source);
}
