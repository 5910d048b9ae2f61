package dev.unknot.stress.soak;

import dev.unknot.Heap;
import dev.unknot.collector.Gc;
import dev.unknot.heap.ArrayType;
import dev.unknot.heap.Borrowed;
import dev.unknot.heap.LongField;
import dev.unknot.heap.ManagedType;
import dev.unknot.heap.ObjectType;
import dev.unknot.heap.Owned;
import dev.unknot.heap.RefField;
import dev.unknot.heap.Refs;
import dev.unknot.heap.ValueType;
import dev.unknot.rc.Mutator;
import java.util.SplittableRandom;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.LongConsumer;
import org.jspecify.annotations.Nullable;

/**
 * The soak's objects. Each node and leaf carries a seal made from its own reference, and each array ends in one. So
 * memory that was freed, reused or overwritten shows at the next look.
 */
final class Shapes {
    final ObjectType node;
    final ObjectType leaf;
    final ArrayType array;
    final ContainerSteps containers;

    /** Made, and not yet destroyed. */
    final AtomicLong leavesLeft = new AtomicLong();

    private final Gc gc;
    private final RefField[] fields;
    private final LongField nodeSeal;
    private final LongField leafSeal;

    Shapes(Heap heap) {
        node = heap.type("Node")
                .ref("left")
                .ref("right")
                .int64("seal")
                .weaklyReferenceable()
                .build();
        leaf = heap.type("Leaf").int64("seal").weaklyReferenceable().build();
        array = heap.arrayType("Array");
        containers = new ContainerSteps(heap);
        fields = new RefField[] {node.refField("left"), node.refField("right")};
        nodeSeal = node.longField("seal");
        leafSeal = leaf.longField("seal");
        gc = heap.gc();
        heap.finalization().setDestructor(leaf, remains -> {
            require(Refs.isImmediate(remains.getLong(leafSeal)), Refs.NULL, "is the seal that a destructor saw");
            leavesLeft.decrementAndGet();
        });
    }

    @Owned
    long create(Mutator m, SplittableRandom random) {
        int choice = random.nextInt(1000);
        if (choice < 800) {
            boolean isNode = choice < 600;
            long object = m.allocate(isNode ? node : leaf);
            leavesLeft.addAndGet(isNode ? 0 : 1);
            LongField seal = isNode ? nodeSeal : leafSeal;
            require(m.getLong(object, seal) == 0, object, "was not zeroed");
            m.setLong(object, seal, seal(object));
            return object;
        }
        int length = 1 + random.nextInt(choice < 980 ? 8 : choice < 999 ? 600 : 20_000);
        long object = m.allocate(array, length);
        require(m.swap(object, length - 1, seal(object)) == Refs.NULL, object, "was not zeroed");
        return object;
    }

    void check(Mutator m, @Borrowed long object) {
        ManagedType type = m.typeOf(object);
        if (type.equals(ValueType.STRING) || type.equals(ValueType.TUPLE)) {
            containers.check(m, object, (ValueType) type);
        } else if (type instanceof ObjectType || type instanceof ArrayType) {
            checkSeal(m, object, type);
        }
    }

    /** While no thread writes: each reference that an object owns a count on. */
    void forEachEdge(Mutator m, @Borrowed long object, LongConsumer edges) {
        if (containers.isContainer(m, object)) {
            containers.forEachEdge(m, object, edges);
        } else if (m.typeOf(object).equals(ValueType.TUPLE)) {
            edges.accept(m.values().peek(object, 0));
        } else if (m.typeOf(object).equals(ValueType.WEAK_REF)) {
            for (long context : gc.referents(object)) {
                edges.accept(context);
                m.release(context);
            }
        }
        for (int slot = 0; slot < slots(m, object); slot++) {
            long target = get(m, object, slot);
            edges.accept(target);
            m.release(target);
        }
    }

    void checkWithNeighbours(Mutator m, @Borrowed long object) {
        check(m, object);
        for (int slot = 0; slot < slots(m, object); slot++) {
            long target = get(m, object, slot);
            if (Refs.isObject(target)) {
                check(m, target);
            }
            m.release(target);
        }
    }

    private void checkSeal(Mutator m, @Borrowed long object, ManagedType type) {
        long found = type.equals(array)
                ? m.peek(object, m.length(object) - 1)
                : m.getLong(object, type.equals(node) ? nodeSeal : leafSeal);
        require(found == seal(object), object, "has lost its contents");
    }

    /** The slots that the soak uses: at most the first eight. */
    int slots(Mutator m, @Borrowed long ref) {
        if (!Refs.isObject(ref)) {
            return 0;
        }
        ManagedType type = m.typeOf(ref);
        return type.equals(array) ? Math.min(8, m.length(ref) - 1) : type.equals(node) ? fields.length : 0;
    }

    /** The field behind a slot, or null in an array. */
    @Nullable
    RefField field(Mutator m, @Borrowed long holder, int slot) {
        return m.typeOf(holder).equals(node) ? fields[slot] : null;
    }

    @Owned
    long get(Mutator m, @Borrowed long holder, int slot) {
        RefField field = field(m, holder, slot);
        return field == null ? m.get(holder, slot) : m.get(holder, field);
    }

    static void require(boolean holds, @Borrowed long ref, String otherwise) {
        if (!holds) {
            throw new IllegalStateException(Refs.toString(ref) + " " + otherwise);
        }
    }

    private static long seal(@Borrowed long object) {
        return Refs.immediate((object * 0x9E3779B97F4A7C15L) >> 1);
    }
}
