package dev.unknot.rc;

import dev.unknot.heap.Borrowed;
import dev.unknot.heap.Owned;
import dev.unknot.heap.Stolen;
import dev.unknot.rc.internal.DictOps;

/**
 * Hash maps in the order of insertion. Keys compare as {@link Values#equal} does. Storing under a key that is present
 * keeps that key and its place.
 */
public sealed interface Dicts extends Containers permits DictOps {
    /** The most entries in one dict. Growing past it throws {@link IllegalStateException}. */
    int MAX_SIZE = 40_000_000;

    /**
     * Finds a key's value and retains it.
     *
     * @param dict a dict
     * @param key the key
     * @return the value, or null if the key is absent
     */
    @Owned
    long get(@Borrowed long dict, @Borrowed long key);

    /**
     * Looks for a key.
     *
     * @param dict a dict
     * @param key the key
     * @return whether it is present
     */
    boolean contains(@Borrowed long dict, @Borrowed long key);

    /**
     * Stores a value, and releases any old one.
     *
     * @param dict a dict
     * @param key the key
     * @param value the value
     */
    void put(@Borrowed long dict, @Borrowed long key, @Borrowed long value);

    /**
     * Moves the caller's count on a value into the dict, and releases any old one.
     *
     * @param dict a dict
     * @param key the key
     * @param value the value; consumed even if the call throws
     */
    void putStolen(@Borrowed long dict, @Borrowed long key, @Stolen long value);

    /**
     * Stores a value, and returns the old one.
     *
     * @param dict a dict
     * @param key the key
     * @param value the value
     * @return the old value, or null if the key was absent
     */
    @Owned
    long swap(@Borrowed long dict, @Borrowed long key, @Borrowed long value);

    /**
     * Stores a value only if the key is absent.
     *
     * @param dict a dict
     * @param key the key
     * @param value the value
     * @return the value that was there and stays, or null if the new one was stored
     */
    @Owned
    long putIfAbsent(@Borrowed long dict, @Borrowed long key, @Borrowed long value);

    /**
     * Stores a value only if the key is present.
     *
     * @param dict a dict
     * @param key the key
     * @param value the value
     * @return the old value, or null if nothing was stored
     */
    @Owned
    long replace(@Borrowed long dict, @Borrowed long key, @Borrowed long value);

    /**
     * Stores or removes a value only if the key has the expected one.
     *
     * @param dict a dict
     * @param key the key
     * @param expected compared with {@code ==}; null for an absent key
     * @param value the new value, or null to remove the entry
     * @return whether the key had the expected value
     */
    boolean compareAndSet(@Borrowed long dict, @Borrowed long key, @Borrowed long expected, @Borrowed long value);

    /**
     * Removes an entry, and returns its value.
     *
     * @param dict a dict
     * @param key the key
     * @return the value, or null if the key was absent
     */
    @Owned
    long pop(@Borrowed long dict, @Borrowed long key);

    /**
     * Removes an entry, and releases its value.
     *
     * @param dict a dict
     * @param key the key
     * @return whether it was present
     */
    boolean remove(@Borrowed long dict, @Borrowed long key);

    /**
     * Stores all entries of another dict, as it is at one instant.
     *
     * @param dict a dict
     * @param source a dict
     */
    void putAll(@Borrowed long dict, @Borrowed long source);
}
