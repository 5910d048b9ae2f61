package dev.unknot.weak;

import dev.unknot.heap.Borrowed;
import dev.unknot.heap.Owned;
import dev.unknot.heap.Refs;
import dev.unknot.rc.Mutator;
import dev.unknot.weak.internal.WeakTables;

/**
 * One heap's weak sets and maps. Each is a counted, shared object, whose entries go as their weak part dies and do not
 * keep the collection alive. What is held weakly must be of a type declared {@link
 * dev.unknot.heap.ObjectType.Builder#weaklyReferenceable}, and compares by identity.
 *
 * <p>Any thread may call this with a mutator of its own. Each operation is atomic, and throws what {@link
 * dev.unknot.rc.Containers} do.
 */
public sealed interface WeakCollections permits WeakTables {
    /** Sees the entries of a weak collection. It may use and change the collection. */
    @FunctionalInterface
    interface Visitor {
        /**
         * Sees one entry, which stays alive throughout the call.
         *
         * @param key the key, or a set's member
         * @param value the value, or the member again
         */
        void visit(@Borrowed long key, @Borrowed long value);
    }

    /**
     * Makes a set that holds its members weakly.
     *
     * @param mutator the calling thread's
     * @return the empty set
     */
    @Owned
    long newSet(Mutator mutator);

    /**
     * Makes a map that holds its values weakly. Its keys are a dict's.
     *
     * @param mutator the calling thread's
     * @return the empty map
     * @throws IllegalStateException in a count-only heap
     */
    @Owned
    long newValueMap(Mutator mutator);

    /**
     * Makes a map that holds its keys weakly. An entry keeps its value alive only while something else keeps its key,
     * so a value may lead to its own key.
     *
     * @param mutator the calling thread's
     * @return the empty map
     * @throws IllegalStateException in a count-only heap
     */
    @Owned
    long newKeyMap(Mutator mutator);

    /**
     * Counts the entries. One that is dying on another thread may still count.
     *
     * @param mutator the calling thread's
     * @param collection a weak set or map
     * @return their number
     */
    int size(Mutator mutator, @Borrowed long collection);

    /**
     * Looks for a live entry.
     *
     * @param mutator the calling thread's
     * @param collection a weak set or map
     * @param key a key, or a member
     * @return whether there is one
     */
    boolean contains(Mutator mutator, @Borrowed long collection, @Borrowed long key);

    /**
     * Adds a member.
     *
     * @param mutator the calling thread's
     * @param set a weak set
     * @param member an object
     * @return whether it was absent
     */
    boolean add(Mutator mutator, @Borrowed long set, @Borrowed long member);

    /**
     * Finds a key's value.
     *
     * @param mutator the calling thread's
     * @param map a weak map
     * @param key the key
     * @return the value, or null
     */
    @Owned
    long get(Mutator mutator, @Borrowed long map, @Borrowed long key);

    /**
     * Stores a value, in place of any other.
     *
     * @param mutator the calling thread's
     * @param map a weak map
     * @param key the key
     * @param value the value
     */
    void put(Mutator mutator, @Borrowed long map, @Borrowed long key, @Borrowed long value);

    /**
     * Stores a value only if the key has no live one.
     *
     * @param mutator the calling thread's
     * @param map a weak map
     * @param key the key
     * @param value the value
     * @return the value that the key now has, old or new: never null
     */
    @Owned
    long getOrPut(Mutator mutator, @Borrowed long map, @Borrowed long key, @Borrowed long value);

    /**
     * Removes an entry.
     *
     * @param mutator the calling thread's
     * @param collection a weak set or map
     * @param key a key, or a member
     * @return the value or the member; null if there was no live entry
     */
    @Owned
    long pop(Mutator mutator, @Borrowed long collection, @Borrowed long key);

    /**
     * Removes an entry, and releases its value.
     *
     * @param mutator the calling thread's
     * @param collection a weak set or map
     * @param key a key, or a member
     * @return whether there was a live entry
     */
    default boolean remove(Mutator mutator, @Borrowed long collection, @Borrowed long key) {
        long value = pop(mutator, collection, key);
        mutator.release(value);
        return value != Refs.NULL;
    }

    /**
     * Removes every entry.
     *
     * @param mutator the calling thread's
     * @param collection a weak set or map
     */
    void clear(Mutator mutator, @Borrowed long collection);

    /**
     * Visits the live entries, as a dict's {@link dev.unknot.rc.Cursor} would.
     *
     * @param mutator the calling thread's
     * @param collection a weak set or map
     * @param visitor what to show them to
     */
    void forEach(Mutator mutator, @Borrowed long collection, Visitor visitor);
}
