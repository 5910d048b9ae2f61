package dev.unknot;

import static org.assertj.core.api.Assertions.assertThat;

import dev.unknot.heap.Refs;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.SplittableRandom;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;

/** Random programs against a model that knows only reachability: no counts, no trial deletion. */
class ReachabilityPropertyTest extends HeapFixture {
    private static final int SLOTS = 3;
    private static final int FROZEN = 3;

    private static final class Twin {
        final long ref;
        final Twin[] edges = new Twin[SLOTS];
        int generation;

        Twin(long ref) {
            this.ref = ref;
        }
    }

    private final List<Twin> held = new ArrayList<>();
    private final Set<Twin> alive = new LinkedHashSet<>();

    @Property(tries = 400, seed = "20261221")
    void heapAgreesWithTheModel(@ForAll long seed, @ForAll @IntRange(min = 1, max = 400) int steps) {
        open();
        held.clear();
        alive.clear();
        SplittableRandom random = new SplittableRandom(seed);
        for (int i = 0; i < steps; i++) {
            step(random);
            freeWhatNoCycleOrRootReaches();
            compare();
        }
        held.forEach(twin -> m.release(twin.ref));
        gc.unfreeze();
        gc.collect();
        assertThat(live()).isZero();
        verifyAndClose();
    }

    private void step(SplittableRandom random) {
        int choice = random.nextInt(100);
        if (choice < 20 || held.isEmpty()) {
            // Lengths differ, so that the graph spans pages and address order is not allocation order.
            Twin twin = new Twin(m.allocate(array, SLOTS + 2 * random.nextInt(4)));
            held.add(twin);
            alive.add(twin);
        } else if (choice < 66) {
            edit(random, held.get(random.nextInt(held.size())), random.nextInt(SLOTS));
        } else if (choice < 90) {
            m.release(held.remove(random.nextInt(held.size())).ref);
        } else if (choice < 97) {
            collect(random.nextInt(3));
        } else if (choice == 97) {
            gc.freeze();
            alive.forEach(twin -> twin.generation = FROZEN);
        } else if (choice == 98) {
            gc.unfreeze();
            alive.forEach(twin -> twin.generation = Math.min(twin.generation, 2));
        } else {
            heap.trim();
        }
    }

    private void edit(SplittableRandom random, Twin holder, int slot) {
        Twin old = holder.edges[slot];
        Twin target = random.nextInt(8) == 0 ? null : held.get(random.nextInt(held.size()));
        holder.edges[slot] = target;
        switch (random.nextInt(5)) {
            case 0 -> m.set(holder.ref, slot, ref(target));
            case 1 -> m.setStolen(holder.ref, slot, m.retain(ref(target)));
            case 2 ->
                assertThat(m.compareAndSet(holder.ref, slot, ref(old), ref(target)))
                        .isTrue();
            case 3 -> hold(m.swap(holder.ref, slot, ref(target)), old);
            default -> {
                holder.edges[slot] = old;
                hold(m.get(holder.ref, slot), old);
            }
        }
    }

    private void hold(long loaded, Twin expected) {
        assertThat(loaded).isEqualTo(ref(expected));
        if (expected != null) {
            held.add(expected);
        }
    }

    private void collect(int generation) {
        List<Twin> roots = new ArrayList<>(held);
        alive.stream().filter(twin -> twin.generation > generation).forEach(roots::add);
        int before = alive.size();
        alive.retainAll(reach(roots));
        assertThat(gc.collect(generation)).isEqualTo(before - alive.size());
        alive.stream()
                .filter(twin -> twin.generation <= generation)
                .forEach(twin -> twin.generation = Math.min(generation + 1, 2));
        freeWhatNoCycleOrRootReaches();
        for (int listed = 0; listed < 3; listed++) {
            int wanted = listed;
            long[] objects = gc.objects(listed);
            assertThat(Arrays.stream(objects).boxed())
                    .containsExactlyInAnyOrderElementsOf(alive.stream()
                            .filter(twin -> twin.generation == wanted)
                            .map(twin -> twin.ref)
                            .toList());
            Arrays.stream(objects).forEach(m::release);
        }
    }

    private void freeWhatNoCycleOrRootReaches() {
        Set<Twin> fromRoots = reach(held);
        List<Twin> inCycles = alive.stream()
                .filter(twin -> !fromRoots.contains(twin)
                        && reach(Arrays.asList(twin.edges)).contains(twin))
                .toList();
        fromRoots.addAll(reach(inCycles));
        alive.retainAll(fromRoots);
    }

    private void compare() {
        Map<Twin, Long> owners = new HashMap<>();
        held.forEach(twin -> owners.merge(twin, 1L, Long::sum));
        alive.forEach(twin -> Arrays.stream(twin.edges).forEach(target -> owners.merge(target, 1L, Long::sum)));
        assertThat(live()).isEqualTo(alive.size());
        alive.forEach(twin -> assertThat(m.count(twin.ref)).isEqualTo(owners.get(twin)));
    }

    private static Set<Twin> reach(List<Twin> roots) {
        Set<Twin> seen = new HashSet<>();
        for (List<Twin> work = new ArrayList<>(roots); !work.isEmpty(); ) {
            Twin twin = work.remove(work.size() - 1);
            if (twin != null && seen.add(twin)) {
                work.addAll(Arrays.asList(twin.edges));
            }
        }
        return seen;
    }

    private static long ref(Twin twin) {
        return twin == null ? Refs.NULL : twin.ref;
    }
}
