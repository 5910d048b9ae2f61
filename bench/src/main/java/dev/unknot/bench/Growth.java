package dev.unknot.bench;

import dev.unknot.heap.ContainerType;
import dev.unknot.heap.Refs;
import dev.unknot.rc.Mutator;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.BenchmarkMode;
import org.openjdk.jmh.annotations.Mode;
import org.openjdk.jmh.annotations.OperationsPerInvocation;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.State;

/** Fill a new list or dict with integers, under the default policy. The time is for each one. */
@State(Scope.Thread)
@BenchmarkMode(Mode.SingleShotTime)
public class Growth extends Fixture {
    private static final int MILLION = 1_000_000;

    @Param({"list", "dict"})
    public String container = "";

    private final Mutator m = heap.mutator();
    private final ContainerType list = heap.listType("List");
    private final ContainerType dict = heap.dictType("Dict");

    @Benchmark
    @OperationsPerInvocation(MILLION)
    public void million() {
        fill(MILLION);
    }

    @Benchmark
    @OperationsPerInvocation(10 * MILLION)
    public void tenMillion() {
        fill(10 * MILLION);
    }

    private void fill(int size) {
        boolean isList = container.equals("list");
        long filled = m.allocate(isList ? list : dict);
        for (long i = 0; i < size; i++) {
            if (isList) {
                m.lists().append(filled, Refs.immediate(i));
            } else {
                m.dicts().put(filled, Refs.immediate(i), Refs.immediate(i));
            }
        }
        m.release(filled);
    }
}
