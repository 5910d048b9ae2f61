package dev.unknot.rc.internal;

import dev.unknot.heap.Borrowed;
import dev.unknot.heap.Refs;
import dev.unknot.heap.internal.PageTable;
import org.jspecify.annotations.Nullable;

/** Work that a death leaves for later, because it runs user code or needs a lock. It runs once, outside the gate. */
public abstract class Errand {
    @Nullable
    Errand next;

    protected Errand() {}

    /** Whatever this throws goes to the heap's error handler. */
    public abstract void run(BoundMutator m) throws Exception;

    /** If not, it runs at once on the thread that has it, whatever the delivery settings. */
    public boolean isUserCode() {
        return true;
    }

    /** Before it goes to another thread. */
    public void share(BoundMutator m) {}

    /** At the end of the pause that made it, which may have killed objects that it has counts on. */
    public void forgetCondemned(PageTable table) {}

    /** The object whose finalizer it runs, or null. */
    public @Borrowed long finalizes() {
        return Refs.NULL;
    }

    /** How many calls of user code it stands for. */
    public long weight() {
        return 1;
    }

    /** Whether it still runs once the heap is closed. */
    public boolean outlivesHeap() {
        return false;
    }
}
