package dev.unknot.examples.bridge;

import dev.unknot.Heap;
import dev.unknot.bridge.Bridge;
import dev.unknot.bridge.Wrapper;
import dev.unknot.heap.ContainerType;
import dev.unknot.heap.Stolen;
import dev.unknot.rc.Handle;
import dev.unknot.rc.Mutator;
import dev.unknot.rc.Scope;
import java.io.PrintStream;
import java.lang.ref.WeakReference;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.stream.IntStream;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

/** JVM listeners and managed lists hold each other. Every tenth pair is rooted, on one side or the other. */
@Command(name = "./run bridge", description = "Collect cycles that run through both heaps, and keep the rooted ones.")
public final class BridgeCommand implements Callable<Integer> {
    private static final int PAIRS = 10_000;

    @Option(
            names = {"-h", "--help"},
            usageHelp = true,
            description = "Show this help.")
    boolean help;

    private final PrintStream out;
    private final Heap heap = Heap.builder().build();
    private final Mutator m = heap.mutator();
    private final Bridge bridge = heap.bridge();
    private final ContainerType listeners = heap.listType("Listeners");
    private final List<Listener> jvmRoots = new ArrayList<>();
    private final List<Handle> managedRoots = new ArrayList<>();
    // These two only watch.
    private final List<WeakReference<Listener>> jvmHalves = new ArrayList<>();
    private final long[] managedHalves = new long[PAIRS];

    /** It holds the list that it is registered in. */
    private record Listener(Wrapper list) {}

    BridgeCommand(PrintStream out) {
        this.out = out;
    }

    public static void main(String[] args) {
        System.exit(new CommandLine(new BridgeCommand(System.out)).execute(args));
    }

    @Override
    public Integer call() {
        try (heap) {
            IntStream.range(0, PAIRS).forEach(this::makePair);
            out.println("cells: " + heap.stats().cells() + ", wrappers: "
                    + heap.stats().wrappers());
            bridge.collect();

            long freed = IntStream.range(0, PAIRS)
                    .filter(i -> i % 10 != 0
                            && !m.isLive(managedHalves[i])
                            && jvmHalves.get(i).refersTo(null))
                    .count();
            long intact = jvmRoots.stream()
                            .filter(listener -> isIntact(listener.list.get(m)))
                            .count()
                    + managedRoots.stream()
                            .filter(handle -> isIntact(handle.get(m)))
                            .count();
            int rooted = jvmRoots.size() + managedRoots.size();
            out.println("unrooted freed: " + freed + " of " + (PAIRS - rooted));
            out.println("rooted intact: " + intact + " of " + rooted);
            return freed + intact == PAIRS ? CommandLine.ExitCode.OK : CommandLine.ExitCode.SOFTWARE;
        }
    }

    private void makePair(int number) {
        try (Scope scope = m.scope()) {
            long list = scope.own(m.allocate(listeners));
            Listener listener = new Listener(bridge.wrapperOf(m, list));
            m.lists().appendStolen(list, bridge.cellOf(m, listener));
            if (number % 20 == 0) {
                jvmRoots.add(listener);
            } else if (number % 10 == 0) {
                managedRoots.add(m.handle(m.retain(list)));
            }
            jvmHalves.add(new WeakReference<>(listener));
            managedHalves[number] = list;
        }
    }

    /** Goes once round the cycle. */
    private boolean isIntact(@Stolen long list) {
        try (Scope scope = m.scope()) {
            Listener listener =
                    (Listener) bridge.objectOf(m, scope.own(m.lists().get(scope.own(list), 0)));
            return scope.own(listener.list.get(m)) == list;
        }
    }
}
