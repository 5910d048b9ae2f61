package dev.unknot.stress.soak;

import dev.unknot.Heap;
import dev.unknot.bridge.Bridge;
import dev.unknot.bridge.Wrapper;
import dev.unknot.heap.Borrowed;
import dev.unknot.heap.ObjectType;
import dev.unknot.heap.Owned;
import dev.unknot.heap.RefField;
import dev.unknot.heap.Refs;
import dev.unknot.rc.Mutator;
import dev.unknot.rc.Scope;
import dev.unknot.weak.WeakRefs;
import java.util.SplittableRandom;
import java.util.concurrent.atomic.AtomicReferenceArray;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * The soak's graph across both heaps. Its roots move between JVM references, managed fields and weak references, and
 * whoever gets in must find every cell whole. No finalizer revives any of it, for that may rightly find a cell empty.
 */
final class BridgeSteps {
    private static final int PLACES = 32;
    private static final int STEPS = 6;

    private final Bridge bridge;
    private final WeakRefs weakRefs;
    private final ObjectType type;
    private final RefField cell;
    private final RefField neighbour;
    private final AtomicReferenceArray<@Nullable Peer> jvmRoots = new AtomicReferenceArray<>(PLACES);
    private final @Owned long managedRoots;
    private final @Owned long weakRoots;

    /** The JVM half of a cycle. */
    private static final class Peer {
        final Wrapper own;
        volatile Wrapper other;

        Peer(Wrapper own) {
            this.own = own;
            other = own;
        }
    }

    BridgeSteps(Heap heap, Shapes shapes, Mutator m) {
        bridge = heap.bridge();
        weakRefs = heap.weakRefs();
        type = heap.type("Bridged")
                .ref("cell")
                .ref("neighbour")
                .weaklyReferenceable()
                .build();
        cell = type.refField("cell");
        neighbour = type.refField("neighbour");
        managedRoots = m.allocate(shapes.array, PLACES);
        weakRoots = m.allocate(shapes.array, PLACES);
        m.share(managedRoots);
        m.share(weakRoots);
    }

    void step(Mutator m, SplittableRandom random) {
        try (Scope scope = m.scope()) {
            long at = scope.own(enter(m, random, scope));
            for (int i = random.nextInt(STEPS); i > 0; i--) {
                long next = scope.own(random.nextBoolean() ? peerOf(m, at).other.get(m) : m.get(at, neighbour));
                at = next == Refs.NULL ? at : next;
            }
            int place = random.nextInt(PLACES);
            switch (random.nextInt(6)) {
                case 0 -> jvmRoots.set(place, peerOf(m, at));
                case 1 -> m.set(managedRoots, place, at);
                case 2, 3 -> m.setStolen(weakRoots, place, weakRefs.newRef(m, at));
                case 4 -> m.setStolen(at, neighbour, enter(m, random, scope));
                default -> peerOf(m, at).other = bridge.wrapperOf(m, scope.own(enter(m, random, scope)));
            }
        }
    }

    /** Once the workers have ended: with no root left, all of it must go. */
    void dropAll(Heap heap, Mutator m) {
        IntStream.range(0, PLACES).forEach(place -> jvmRoots.set(place, null));
        m.release(managedRoots);
        m.release(weakRoots);
        bridge.collect();
        if (heap.stats().cells() + heap.stats().wrappers() != 0) {
            throw new IllegalStateException(
                    heap.stats().cells() + " cells and " + heap.stats().wrappers() + " wrappers outlived their roots");
        }
    }

    private @Owned long enter(Mutator m, SplittableRandom random, Scope scope) {
        int place = random.nextInt(PLACES);
        Peer peer = jvmRoots.get(place);
        long weak = scope.own(m.get(weakRoots, place));
        long found = switch (random.nextInt(4)) {
            case 0 -> peer == null ? Refs.NULL : peer.own.get(m);
            case 1 -> m.swap(managedRoots, place, Refs.NULL);
            case 2 -> weak == Refs.NULL ? Refs.NULL : weakRefs.follow(m, weak);
            default -> Refs.NULL;
        };
        if (found == Refs.NULL) {
            found = m.allocate(type);
            m.setStolen(found, cell, bridge.cellOf(m, new Peer(bridge.wrapperOf(m, found))));
        }
        return found;
    }

    private Peer peerOf(Mutator m, @Borrowed long object) {
        Peer peer = (Peer) bridge.objectOf(m, m.peek(object, cell));
        Shapes.require(peer.own.equals(bridge.wrapperOf(m, object)), object, "has two wrappers");
        return peer;
    }
}
