package dev.unknot;

import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.unknot.collector.Gc;
import dev.unknot.heap.ArrayType;
import dev.unknot.heap.ContainerType;
import dev.unknot.heap.HeapFullException;
import dev.unknot.heap.InvalidReferenceException;
import dev.unknot.heap.LongField;
import dev.unknot.heap.ObjectType;
import dev.unknot.heap.RefField;
import dev.unknot.heap.Refs;
import dev.unknot.rc.Containers;
import dev.unknot.rc.Cursor;
import dev.unknot.rc.Dicts;
import dev.unknot.rc.Lists;
import dev.unknot.rc.Mutator;
import dev.unknot.rc.Sets;
import dev.unknot.rc.Values;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.Future;
import java.util.concurrent.FutureTask;
import java.util.concurrent.ThreadFactory;
import java.util.function.Function;
import org.assertj.core.api.ThrowableAssert;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;

/** A heap with automatic collection off, verified when the test ends. */
abstract class HeapFixture {
    static final long MIB = 1 << 20;

    Heap heap;
    Gc gc;
    Mutator m;
    ObjectType node;
    RefField next;
    RefField other;
    ObjectType leaf;
    LongField value;
    ArrayType array;
    ContainerType listType;
    ContainerType dictType;
    ContainerType setType;
    Values values;
    Lists lists;
    Dicts dicts;
    Sets sets;

    @BeforeEach
    void open() {
        use(Heap.builder());
    }

    @AfterEach
    void verifyAndClose() {
        if (heap != null) {
            try (Heap closing = heap) {
                closing.verify();
            }
            heap = null;
        }
    }

    void use(HeapBuilder builder) {
        verifyAndClose();
        heap = builder.build();
        gc = heap.gc();
        gc.disable();
        use(heap.mutator());
        node = heap.type("Node").ref("next").ref("other").build();
        next = node.refField("next");
        other = node.refField("other");
        leaf = heap.type("Leaf").int64("value").build();
        value = leaf.longField("value");
        array = heap.arrayType("Array");
        listType = heap.listType("List");
        dictType = heap.dictType("Dict");
        setType = heap.setType("Set");
    }

    void use(Mutator mutator) {
        m = mutator;
        values = m.values();
        lists = m.lists();
        dicts = m.dicts();
        sets = m.sets();
    }

    static long n(long number) {
        return Refs.immediate(number);
    }

    long listOf(long... numbers) {
        long list = m.allocate(listType);
        Arrays.stream(numbers).forEach(number -> lists.append(list, n(number)));
        return list;
    }

    /** The integer keys of a dict or set, or the integer elements of a list. */
    List<Long> numbers(Containers kind, long container) {
        List<Long> numbers = new ArrayList<>();
        try (Cursor cursor = kind.cursor(container)) {
            while (cursor.next()) {
                numbers.add(values.longValue(kind instanceof Lists ? cursor.value() : cursor.key()));
            }
        }
        return numbers;
    }

    static ThreadFactory virtualThreads() throws ReflectiveOperationException {
        Object builder = Thread.class.getMethod("ofVirtual").invoke(null);
        return (ThreadFactory)
                Class.forName("java.lang.Thread$Builder").getMethod("factory").invoke(builder);
    }

    /** Runs work on a new thread with a mutator of its own. */
    <T> Future<T> elsewhere(Function<Mutator, T> work) {
        Heap current = heap;
        return spawn(() -> {
            try (Mutator mine = current.mutator()) {
                return work.apply(mine);
            }
        });
    }

    void collectUntilDone(List<? extends Future<?>> threads) throws Exception {
        for (Future<?> thread : threads) {
            for (int i = 0; !thread.isDone(); i++) {
                gc.collect(i % 3);
            }
            thread.get();
        }
    }

    /** For tests that close or corrupt the heap on purpose. */
    void closeUnverified() {
        heap.close();
        heap = null;
    }

    long live() {
        return heap.stats().liveObjects();
    }

    long leafOf(long content) {
        long object = m.allocate(leaf);
        m.setLong(object, value, content);
        return object;
    }

    long ring(int length) {
        return ring(m, length);
    }

    long ring(Mutator by, int length) {
        long last = by.allocate(node);
        long first = last;
        for (int i = 1; i < length; i++) {
            first = prepend(by, first);
        }
        by.set(last, next, first);
        return first;
    }

    long prepend(Mutator by, long chain) {
        long link = by.allocate(node);
        by.setStolen(link, next, chain);
        return link;
    }

    /** Links nodes until the heap refuses one. */
    long fillWithChain() {
        long chain = Refs.NULL;
        try {
            while (true) {
                chain = prepend(m, chain);
            }
        } catch (HeapFullException full) {
            return chain;
        }
    }

    static <T> Future<T> spawn(Callable<T> work) {
        return spawn(Thread::new, work);
    }

    static <T> Future<T> spawn(ThreadFactory threads, Callable<T> work) {
        FutureTask<T> task = new FutureTask<>(work);
        Thread thread = threads.newThread(task);
        thread.setDaemon(true);
        thread.start();
        return task;
    }

    static void assertInvalid(ThrowableAssert.ThrowingCallable call, String cause) {
        assertThatThrownBy(call).isInstanceOf(InvalidReferenceException.class).hasMessageContaining(cause);
    }
}
