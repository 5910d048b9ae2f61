package dev.unknot.collector.internal;

import dev.unknot.heap.Borrowed;
import dev.unknot.heap.InvalidReferenceException;
import dev.unknot.heap.internal.Header;
import dev.unknot.heap.internal.Memory;
import dev.unknot.heap.internal.Owner;
import dev.unknot.heap.internal.Owners;
import dev.unknot.heap.internal.Space;
import dev.unknot.rc.internal.BoundMutator;
import dev.unknot.rc.internal.Commons;
import dev.unknot.rc.internal.Supervisor;
import java.lang.ref.WeakReference;
import org.jspecify.annotations.Nullable;

/** Opens a heap's mutators, and finds one for calls that are given none. */
public final class Mutators {
    private static final int REMEMBERED = 16;

    private final Space space;
    private final World world;
    private final Supervisor supervisor;
    private final Commons commons = new Commons();

    /** Weak, so that a thread does not keep a heap that nobody closed. */
    @SuppressWarnings("ThreadLocalUsage")
    private final ThreadLocal<@Nullable Opened> latest = new ThreadLocal<>();

    /** A stack of one thread's mutators. */
    private static final class Opened extends WeakReference<BoundMutator> {
        final @Nullable Opened earlier;

        Opened(BoundMutator mutator, @Nullable Opened earlier) {
            super(mutator);
            this.earlier = earlier;
        }
    }

    Mutators(Space space, World world, Supervisor supervisor) {
        this.space = space;
        this.world = world;
        this.supervisor = supervisor;
    }

    public BoundMutator open() {
        world.requireOpen();
        return open(null);
    }

    public BoundMutator openConfining() {
        world.requireOpen();
        Owner owner = space.owners.claim();
        if (owner == null) {
            current().retireDeadOwners();
            owner = space.owners.claim();
        }
        if (owner == null) {
            throw new IllegalStateException("A heap has at most " + Owners.MAX
                    + " confining mutators open at once. Close one, or use heap.mutator().");
        }
        return open(owner);
    }

    /** The calling thread's newest open mutator, made if there is none. */
    BoundMutator current() {
        BoundMutator mutator = newestOpen();
        return mutator != null ? mutator : open();
    }

    @Borrowed
    long[] constants() {
        return commons.constants();
    }

    /**
     * Newest first, as a scope would. Returns whether there were any.
     *
     * @param plainToo whether to release also those whose death can set off nothing
     */
    boolean releaseConstants(boolean plainToo) {
        long[] constants = commons.takeConstants();
        boolean any = false;
        for (int i = constants.length - 1; i >= 0; i--) {
            try {
                if (plainToo || !isPlain(constants[i])) {
                    any = true;
                    current().release(constants[i]);
                } else {
                    current().constant(constants[i]);
                }
            } catch (InvalidReferenceException releasedTooOften) {
                supervisor.failed(releasedTooOften);
            }
        }
        return any;
    }

    private boolean isPlain(@Borrowed long object) {
        BoundMutator m = current();
        m.enter();
        try {
            long address = m.locate(object);
            return (Memory.getLong(address + Header.META) & Header.NOTICED) == 0
                    && m.layoutAt(address).objectsHeld(address) == 0;
        } finally {
            m.stepOut();
        }
    }

    private BoundMutator open(@Nullable Owner owner) {
        BoundMutator mutator = new BoundMutator(space, supervisor, commons, owner);
        latest.set(new Opened(mutator, stillOpen()));
        return mutator;
    }

    private @Nullable BoundMutator newestOpen() {
        for (Opened opened = latest.get(); opened != null; opened = opened.earlier) {
            BoundMutator mutator = opened.get();
            if (mutator != null && !mutator.isClosed()) {
                return mutator;
            }
        }
        return null;
    }

    /** The newest few, so that a thread that opens mutators without end keeps no long stack. */
    private @Nullable Opened stillOpen() {
        return stillOpen(latest.get(), REMEMBERED);
    }

    private static @Nullable Opened stillOpen(@Nullable Opened from, int most) {
        for (Opened opened = from; opened != null && most > 0; opened = opened.earlier) {
            BoundMutator mutator = opened.get();
            if (mutator != null && !mutator.isClosed()) {
                return new Opened(mutator, stillOpen(opened.earlier, most - 1));
            }
        }
        return null;
    }
}
