package dev.unknot.heap.internal;

import java.util.ArrayList;
import java.util.BitSet;
import java.util.Collections;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Hands out the ids of confining mutators. An id is reused only once no object carries it. */
public final class Owners {
    public static final int MAX = Header.MAX_OWNER - Header.FIRST_OWNER + 1;

    private final PageTable table;
    private final List<@Nullable Owner> byId = new ArrayList<>(Collections.nCopies(Header.FIRST_OWNER, null));
    private final BitSet taken = new BitSet();

    Owners(PageTable table) {
        this.table = table;
    }

    /** An id for the calling thread, or null if all are taken. */
    public synchronized @Nullable Owner claim() {
        int id = taken.nextClearBit(Header.FIRST_OWNER);
        if (id > Header.MAX_OWNER) {
            return null;
        }
        Owner owner = new Owner(id);
        if (id == byId.size()) {
            byId.add(owner);
        } else {
            byId.set(id, owner);
        }
        taken.set(id);
        return owner;
    }

    /** The present holder of the id in a first header word. */
    public synchronized @Nullable Owner of(long word) {
        int id = Header.ownerId(word);
        return id < byId.size() ? byId.get(id) : null;
    }

    /** Inside the gate: shares all of an owner's objects and frees its id, or waits for the thread that does. */
    public void retire(Owner owner) {
        synchronized (owner) {
            if (owner.equals(of(owner.bits))) {
                owner.retiring = true;
                owner.shareAll(table);
                free(Header.ownerId(owner.bits));
            }
        }
    }

    /**
     * Inside the gate: retires the owner in a first header word if it is closing or its thread has ended, and says so.
     */
    public boolean retireIfDead(long word) {
        Owner owner = of(word);
        // Seeing the thread's end orders all its writes before the sharing.
        if (owner == null || (!owner.retiring && owner.thread.isAlive())) {
            return false;
        }
        retire(owner);
        return true;
    }

    private synchronized void free(int id) {
        byId.set(id, null);
        taken.clear(id);
    }
}
