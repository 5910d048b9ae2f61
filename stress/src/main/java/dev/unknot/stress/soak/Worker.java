package dev.unknot.stress.soak;

import dev.unknot.Heap;
import dev.unknot.heap.Borrowed;
import dev.unknot.heap.InvalidReferenceException;
import dev.unknot.heap.Owned;
import dev.unknot.heap.RefField;
import dev.unknot.heap.Refs;
import dev.unknot.heap.Stolen;
import dev.unknot.rc.Mutator;
import java.util.Arrays;
import java.util.Objects;
import java.util.Queue;
import java.util.SplittableRandom;
import java.util.concurrent.locks.LockSupport;
import java.util.function.BooleanSupplier;
import java.util.stream.LongStream;

/** One thread's random operations. It holds a few references, and meets other threads in the roots and the mailbox. */
final class Worker {
    private static final int HANDS = 16;

    private final Heap heap;
    private final Shapes shapes;
    private final DeathSteps deaths;
    private final BridgeSteps bridged;
    private final @Borrowed long roots;
    private final Queue<Long> mailbox;
    private final SplittableRandom random;
    private final @Owned long[] hands = new long[HANDS];

    Worker(
            Heap heap,
            Shapes shapes,
            DeathSteps deaths,
            BridgeSteps bridged,
            @Borrowed long roots,
            Queue<Long> mailbox,
            SplittableRandom random) {
        this.heap = heap;
        this.shapes = shapes;
        this.deaths = deaths;
        this.bridged = bridged;
        this.roots = roots;
        this.mailbox = mailbox;
        this.random = random;
    }

    /** Returns the number of steps taken. */
    long runUntil(BooleanSupplier done) {
        long steps = 0;
        while (!done.getAsBoolean()) {
            boolean confining = random.nextBoolean();
            Mutator m = confining ? heap.confiningMutator() : heap.mutator();
            for (int i = random.nextInt(2000); i > 0; i--, steps++) {
                step(m);
            }
            // Some mutators are abandoned, and some threads go quiet, so that pauses meet silent gates.
            if (confining || random.nextInt(4) > 0) {
                m.close();
            } else {
                LockSupport.parkNanos(random.nextInt(200_000));
            }
        }
        return steps;
    }

    /** Once the thread has ended. */
    LongStream holdings() {
        return Arrays.stream(hands);
    }

    private void step(Mutator m) {
        int choice = random.nextInt(100);
        long held = hands[random.nextInt(HANDS)];
        int root = random.nextInt(Soak.ROOTS);
        int slots = shapes.slots(m, held);
        if (choice < 17) {
            take(m, shapes.create(m, random));
        } else if (choice < 25) {
            take(m, shapes.containers.create(m, random, held));
        } else if (choice < 27) {
            bridged.step(m, random);
        } else if (choice < 33) {
            takeIfAny(m, deaths.step(m, random, held, hands[random.nextInt(HANDS)]));
        } else if (choice < 70 && shapes.containers.isContainer(m, held)) {
            takeIfAny(m, shapes.containers.step(m, random, held, hands[random.nextInt(HANDS)]));
        } else if (choice < 55 && slots > 0) {
            store(m, held, random.nextInt(slots), hands[random.nextInt(HANDS)]);
        } else if (choice < 70 && slots > 0) {
            take(m, shapes.get(m, held, random.nextInt(slots)));
        } else if (choice < 82) {
            take(m, m.get(roots, root));
        } else if (choice < 94) {
            store(m, roots, root, held);
        } else if (choice < 96) {
            m.share(held);
            if (!mailbox.offer(m.retain(held))) {
                m.release(held);
            }
        } else if (choice < 98) {
            take(m, Objects.requireNonNullElse(mailbox.poll(), Refs.immediate(choice)));
        } else {
            retainWithoutOwning(m, m.peek(roots, root));
        }
    }

    private void store(Mutator m, @Borrowed long holder, int slot, @Borrowed long value) {
        RefField field = shapes.field(m, holder, slot);
        int how = random.nextInt(4);
        if (field == null) {
            switch (how) {
                case 0 -> m.set(holder, slot, value);
                case 1 -> m.setStolen(holder, slot, m.retain(value));
                case 2 -> take(m, m.swap(holder, slot, value));
                default -> m.compareAndSet(holder, slot, m.peek(holder, slot), value);
            }
        } else {
            switch (how) {
                case 0 -> m.set(holder, field, value);
                case 1 -> m.setStolen(holder, field, m.retain(value));
                case 2 -> take(m, m.swap(holder, field, value));
                default -> m.compareAndSet(holder, field, m.peek(holder, field), value);
            }
        }
    }

    /** A race that the caller may lose. It must then get an exception, and otherwise a whole object. */
    private void retainWithoutOwning(Mutator m, @Borrowed long ref) {
        try {
            m.retain(ref);
        } catch (InvalidReferenceException lost) {
            Shapes.require(!m.isLive(ref), ref, "refused a retain, and lives");
            return;
        }
        take(m, ref);
    }

    private void takeIfAny(Mutator m, @Stolen long ref) {
        if (ref != Refs.NULL) {
            take(m, ref);
        }
    }

    private void take(Mutator m, @Stolen long ref) {
        if (Refs.isObject(ref)) {
            shapes.check(m, ref);
        }
        int hand = random.nextInt(HANDS);
        m.release(hands[hand]);
        hands[hand] = ref;
    }
}
