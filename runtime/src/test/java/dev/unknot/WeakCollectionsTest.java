package dev.unknot;

import static org.assertj.core.api.Assertions.assertThat;

import dev.unknot.heap.ObjectType;
import dev.unknot.heap.Refs;
import dev.unknot.rc.Mutator;
import dev.unknot.rc.Scope;
import java.util.Arrays;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

@Timeout(60)
class WeakCollectionsTest extends DeathFixture {
    static IntStream seeds() {
        return IntStream.range(0, 10);
    }

    @Test
    void setLosesMembersAsTheyDieByCountOrInACycle() {
        long set = weakly.newSet(m);
        long[] members = {mortal(0), mortal(1), mortal(2), mortal(3)};
        assertThat(Arrays.stream(members).allMatch(member -> weakly.add(m, set, member)))
                .isTrue();
        assertThat(weakly.add(m, set, members[0])).isFalse();
        m.release(members[0]);
        dropInRing(members[1]);
        assertThat(weakly.size(m, set)).isEqualTo(3);
        gc.collect();
        assertThat(weakly.pop(m, set, members[2])).isEqualTo(members[2]);
        assertThat(weakly.pop(m, set, members[2])).isEqualTo(Refs.NULL);
        assertThat(entries(set)).isEqualTo(Map.of(members[3], members[3]));
        assertThat(weakly.contains(m, set, members[3])).isTrue();
        assertThat(weakly.contains(m, set, leafOf(1))).isFalse();
        weakly.clear(m, set);
        assertThat(weakly.size(m, set)).isZero();
        assertThat(weak.refsTo(m, members[3])).isEmpty();
    }

    @Test
    void misuseIsRefused() {
        long set = weakly.newSet(m);
        long map = weakly.newValueMap(m);
        assertInvalid(() -> weakly.add(m, set, leafOf(1)), "weaklyReferenceable");
        assertInvalid(() -> weakly.add(m, set, n(1)), "not immediate");
        assertInvalid(() -> weakly.add(m, map, mortal(1)), "not a weak set");
        assertInvalid(() -> weakly.get(m, set, mortal(1)), "not a weak map");
        assertInvalid(() -> weakly.put(m, map, n(1), Refs.NULL), "not null");
        assertInvalid(() -> weakly.size(m, m.allocate(dictType)), "not a weak set or map");
        assertInvalid(() -> dicts.size(map), "is of type WeakValueMap, not a dict");
    }

    @Test
    void collectionsAreNotKeptAliveByTheirEntries() {
        long object = mortal(1);
        long[] collections = {weakly.newSet(m), weakly.newValueMap(m), weakly.newKeyMap(m)};
        weakly.add(m, collections[0], object);
        weakly.put(m, collections[1], n(1), object);
        weakly.put(m, collections[2], object, n(1));
        Arrays.stream(collections).forEach(m::release);
        assertThat(live()).isOne();
    }

    @Test
    void valueMapKeepsANewerValueWhenAnOlderOneDies() {
        long map = weakly.newValueMap(m);
        long key = values.newString("K");
        long a = mortal(1);
        long b = mortal(2);
        weakly.put(m, map, key, a);
        // This callback runs after A is cleared and before its entry is evicted.
        weak.newRef(
                m,
                a,
                (mine, ref, context) -> {
                    events.add(weakly.size(mine, map) + " entry, value " + weakly.get(mine, map, key));
                    assertThat(weakly.getOrPut(mine, map, key, b)).isEqualTo(b);
                },
                Refs.NULL);
        m.release(a);
        assertThat(events).containsExactly("1 entry, value 0");
        assertThat(weakly.get(m, map, values.newString("K"))).isEqualTo(b);
        assertThat(weakly.getOrPut(m, map, key, mortal(3))).isEqualTo(b);
    }

    @Test
    void threadsAlwaysGetALiveValueWhileValuesDieUnderCollection() throws Exception {
        long map = weakly.newValueMap(m);
        Function<Mutator, Void> work = mine -> {
            for (int i = 0; i < 30_000; i++) {
                try (Scope scope = mine.scope()) {
                    long fresh = scope.own(mine.allocate(mortal));
                    mine.setLong(fresh, id, i % 3);
                    mine.set(fresh, left, i % 5 == 0 ? fresh : Refs.NULL);
                    long winner = scope.own(weakly.getOrPut(mine, map, n(i % 3), fresh));
                    assertThat(mine.getLong(winner, id)).isEqualTo(i % 3);
                    assertThat(scope.own(weakly.get(mine, map, n(i % 3)))).isEqualTo(winner);
                    weakly.forEach(
                            mine,
                            map,
                            (key, value) ->
                                    assertThat(n(mine.getLong(value, id))).isEqualTo(key));
                }
            }
            return null;
        };
        collectUntilDone(List.of(elsewhere(work), elsewhere(work)));
        gc.collect();
        assertThat(weakly.size(m, map)).isZero();
        assertThat(live()).isOne();
    }

    @Test
    void visitorMayKillAndAddEntries() {
        long map = weakly.newKeyMap(m);
        long[] keys = LongStream.range(0, 10).map(this::mortal).toArray();
        Arrays.stream(keys).forEach(key -> weakly.put(m, map, key, n(m.getLong(key, id))));
        weakly.forEach(m, map, (key, value) -> {
            m.release(key);
            m.release(keys[(int) m.getLong(key, id) + 1]);
            weakly.put(m, map, mortal(-1), n(-1));
            events.add("" + Refs.immediateValue(value));
        });
        assertThat(events).containsExactly("0", "2", "4", "6", "8");
        assertThat(weakly.size(m, map)).isEqualTo(5);
    }

    @Test
    void entryWhoseValuePointsAtItsKeyIsCollectedOnceTheKeyIsDropped() {
        long map = weakly.newKeyMap(m);
        long key = mortal(1);
        long value = finalizable(2, (mine, self) -> events.add("key " + mine.getLong(mine.peek(self, left), id)));
        m.set(value, left, key);
        weakly.put(m, map, key, value);
        m.release(value);
        assertThat(gc.collect(0)).isZero();
        assertThat(entries(map)).isEqualTo(Map.of(key, value));
        m.release(key);
        assertThat(gc.collect()).isEqualTo(2);
        assertThat(events).containsExactly("finalize 2", "key 1");
        assertThat(weakly.size(m, map)).isZero();
        assertThat(live()).isOne();
    }

    @Test
    void soIsOneWhoseKeyAndValueAreUntracked() {
        ObjectType keyType = heap.type("Key").weaklyReferenceable().build();
        ObjectType info = heap.type("Info").ref("key", keyType).build();
        long map = weakly.newKeyMap(m);
        long key = m.allocate(keyType);
        long value = m.allocate(info);
        m.set(value, info.refField("key"), key);
        weakly.put(m, map, key, value);
        m.release(key);
        gc.collect();
        assertThat(entries(map)).isEqualTo(Map.of(key, value));
        m.release(value);
        gc.collect();
        assertThat(live()).isOne();
    }

    @Test
    void soIsOneWhoseValueCannotReachItsOwnTypeButLeadsToATrackedKey() {
        ObjectType.Builder builder = heap.type("Key").weaklyReferenceable();
        ObjectType keyType = builder.ref("next", builder).build();
        ObjectType info = heap.type("Info").ref("key", keyType).build();
        long map = weakly.newKeyMap(m);
        long value = m.allocate(info);
        m.setStolen(value, info.refField("key"), m.allocate(keyType));
        weakly.put(m, map, m.peek(value, info.refField("key")), value);
        m.release(value);
        gc.collect();
        assertThat(live()).isOne();
    }

    @Test
    void untrackedKeyElsewhereClearsNoReferenceToWhatAFinalizerRevives() {
        ObjectType plain = heap.type("Plain").weaklyReferenceable().build();
        weakly.put(m, weakly.newKeyMap(m), m.allocate(plain), n(1));
        long cargo = m.allocate(plain);
        long ref = weak.newRef(m, cargo);
        long holder = finalizable(1, Mutator::retain);
        m.setStolen(holder, right, cargo);
        dropInRing(holder);
        gc.collect();
        assertThat(peek(ref)).isEqualTo(cargo);
    }

    @Test
    void revivedValueMapHasLostItsDeadEntry() {
        long map = weakly.newValueMap(m);
        long holder = finalizable(1, Mutator::retain);
        for (int i = 0; i < 2; i++) {
            try (Scope scope = m.scope()) {
                weakly.put(m, map, scope.own(values.newTuple(n(1))), holder);
            }
        }
        m.setStolen(holder, right, map);
        dropInRing(holder);
        gc.collect();
        assertThat(weakly.size(m, map)).isZero();
    }

    @Test
    void longChainOfEntriesLivesAndDiesAsOne() {
        long map = weakly.newKeyMap(m);
        long key = mortal(0);
        long last = key;
        for (int i = 0; i < 200_000; i++) {
            long earlier = mortal(i);
            weakly.put(m, map, earlier, key);
            m.release(key);
            key = earlier;
        }
        weakly.put(m, map, last, key);
        assertThat(gc.collect()).isZero();
        m.release(key);
        assertThat(gc.collect()).isEqualTo(200_001);
        assertThat(live()).isOne();
    }

    /** Maps, keys and values point at each other at random. A third of the keys are untracked. */
    @ParameterizedTest
    @MethodSource("seeds")
    void survivorsAreExactlyTheEphemeronFixedPoint(int seed) {
        ObjectType plain = heap.type("Plain").weaklyReferenceable().build();
        SplittableRandom random = new SplittableRandom(seed);
        for (int graph = 0; graph < 300; graph++) {
            int maps = 3;
            long[] all = IntStream.range(0, 16)
                    .mapToLong(i -> i < maps
                            ? weakly.newKeyMap(m)
                            : i % 3 == 0 ? m.allocate(plain) : i % 4 == 0 ? finalizable(i) : mortal(i))
                    .toArray();
            // Each rule: the object that is reached once both others are.
            Map<List<Long>, Long> rules = new HashMap<>();
            for (int i = 0; i < 20; i++) {
                long holder = all[random.nextInt(all.length)];
                long key = all[maps + random.nextInt(all.length - maps)];
                long target = all[random.nextInt(all.length)];
                if (m.typeOf(holder).equals(mortal)) {
                    m.set(holder, left, target);
                    rules.put(List.of(holder), target);
                }
                long map = all[random.nextInt(maps)];
                weakly.put(m, map, key, target);
                rules.put(List.of(map, key), target);
            }
            Set<Long> roots =
                    new HashSet<>(List.of(all[0], all[random.nextInt(all.length)], all[random.nextInt(all.length)]));
            Set<Long> reached = new HashSet<>(roots);
            for (int round = 0; round < all.length; round++) {
                rules.forEach((needs, target) -> reached.add(reached.containsAll(needs) ? target : all[0]));
            }
            Arrays.stream(all).filter(object -> !roots.contains(object)).forEach(m::release);
            gc.collect(random.nextInt(3));
            assertThat(Arrays.stream(all).filter(m::isLive)).containsExactlyInAnyOrderElementsOf(reached);
            heap.verify();
            roots.forEach(m::release);
            gc.collect();
            assertThat(live()).isZero();
        }
    }

    private Map<Long, Long> entries(long collection) {
        Map<Long, Long> entries = new HashMap<>();
        weakly.forEach(m, collection, entries::put);
        return entries;
    }

    @Test
    void removeSaysWhetherThereWasAnEntryAndLeavesNoCount() {
        long map = weakly.newValueMap(m);
        long held = mortal(1);
        weakly.put(m, map, n(1), held);
        assertThat(weakly.remove(m, map, n(1))).isTrue();
        assertThat(weakly.remove(m, map, n(1))).isFalse();
        assertThat(m.count(held)).isOne();
    }
}
