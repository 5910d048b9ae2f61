package dev.unknot;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;

import dev.unknot.collector.Policy;
import dev.unknot.heap.InvalidReferenceException;
import dev.unknot.heap.ObjectType;
import dev.unknot.heap.Refs;
import dev.unknot.heap.ValueType;
import dev.unknot.rc.Mutator;
import dev.unknot.rc.Scope;
import dev.unknot.weak.Cleanup;
import java.util.List;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class WeakRefTest extends DeathFixture {
    @Test
    void weakReferenceKeepsNothingAliveAndStaysClearedWhenTheSlotIsReused() {
        long object = mortal(1);
        long ref = weak.newRef(m, object);
        assertThat(weak.follow(m, ref)).isEqualTo(object);
        assertThat(m.count(object)).isEqualTo(2);
        m.release(object);
        m.release(object);
        // The stamp comes full circle.
        for (int i = 1; i < 1 << 24; i++) {
            m.release(m.allocate(mortal));
        }
        assertThat(mortal(2)).isEqualTo(object);
        assertThat(weak.follow(m, ref)).isEqualTo(Refs.NULL);
    }

    @Test
    void onlyTypesThatOptInPayOrAreTargets() {
        m.allocate(node);
        assertThat(heap.stats().usedBytes()).isEqualTo(32);
        assertInvalid(() -> weak.newRef(m, m.allocate(node)), "not declared weaklyReferenceable");
        assertInvalid(() -> weak.newProxy(m, n(1)), "not immediate");
        assertInvalid(() -> weak.follow(m, mortal(1)), "not a weak reference");
        assertThat(weak.refsTo(m, leafOf(1))).isEmpty();
        try (Heap second = Heap.builder().build()) {
            assertThatIllegalArgumentException()
                    .isThrownBy(() -> weak.newRef(second.mutator(), 2))
                    .withMessageContaining("another heap");
        }
    }

    @Test
    void thoseWithoutACallbackAreSharedAndListedFirst() {
        long object = mortal(1);
        long first = watch(object, "first");
        long plain = weak.newRef(m, object);
        long second = watch(object, "second");
        long proxy = weak.newProxy(m, object);
        assertThat(List.of(weak.newRef(m, object), weak.newProxy(m, object))).containsExactly(plain, proxy);
        assertThat(m.count(plain)).isEqualTo(2);
        assertThat(released(weak.refsTo(m, object))).containsExactly(proxy, plain, second, first);
        m.release(plain);
        m.release(plain);
        m.release(second);
        assertThat(released(weak.refsTo(m, object))).containsExactly(proxy, first);
        assertThat(m.typeOf(proxy)).isEqualTo(ValueType.WEAK_PROXY);
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void callbacksRunNewestFirstWithAllClearedAndNotForADeadReference(boolean inCycle) {
        long object = mortal(1);
        long oldest = watch(object, "oldest");
        m.release(watch(object, "dropped"));
        long context = leafOf(7);
        weak.newRef(
                m,
                object,
                (mine, ref, given) -> {
                    events.add("newest " + mine.getLong(given, value) + " " + weak.follow(mine, ref) + " "
                            + weak.follow(mine, oldest));
                    // It may drop a reference whose callback is still to come, and its own.
                    mine.release(oldest);
                    mine.release(ref);
                },
                context);
        m.release(context);
        if (inCycle) {
            dropInRing(object);
            gc.collect();
        } else {
            m.release(object);
        }
        assertThat(events).containsExactly("newest 7 0 0", "oldest");
        assertThat(live()).isZero();
    }

    @Test
    void callbackComesAfterTheFinalizerByCountAndBeforeItInACycle() {
        long single = finalizable(1);
        watch(single, "cleared 1");
        m.release(single);
        long cyclic = finalizable(2);
        watch(cyclic, "cleared 2");
        dropInRing(cyclic);
        gc.collect();
        assertThat(events).containsExactly("finalize 1", "cleared 1", "cleared 2", "finalize 2");
    }

    @Test
    void referenceThatIsTrashIsClearedWithoutItsCallbackEvenIfRevivedOrItsTargetLives() {
        long survivor = mortal(0);
        long holder = finalizable(1, Mutator::retain);
        long toSurvivor = watch(survivor, "never");
        m.setStolen(holder, right, values.newTuple(toSurvivor, watch(holder, "never")));
        released(gc.referents(m.peek(holder, right))).forEach(m::release);
        dropInRing(holder);
        assertThat(gc.collect()).isZero();
        assertThat(peek(toSurvivor)).isEqualTo(Refs.NULL);
        m.release(survivor);
        assertThat(events).containsExactly("finalize 1");
    }

    @Test
    void cycleThroughAContextIsCollectedButAReachableContextKeepsItsTarget() {
        long object = mortal(1);
        long ref = weak.newRef(m, object, (mine, it, context) -> events.add("never"), object);
        m.set(object, left, ref);
        m.release(object);
        assertThat(gc.collect()).isZero();
        assertThat(released(gc.referents(ref))).containsExactly(object);
        m.release(ref);
        assertThat(gc.collect()).isEqualTo(2);
        assertThat(events).isEmpty();
    }

    @Test
    void olderReferenceInOlderTrashStillHearsOfAYoungCycle() {
        long holder = mortal(1);
        gc.collect();
        long young = mortal(2);
        m.setStolen(holder, right, watch(young, "cleared"));
        dropInRing(holder);
        dropInRing(young);
        assertThat(gc.collect(0)).isOne();
        assertThat(events).containsExactly("cleared");
    }

    @Test
    void callbackAndFinalizerFindNoWayToTrash() {
        long first = mortal(1);
        long second = mortal(2);
        long toSecond = weak.newRef(m, second);
        weak.newRef(m, first, (mine, ref, context) -> events.add("callback " + weak.follow(mine, toSecond)), Refs.NULL);
        long older = finalizable(3, (mine, self) -> events.add("finalizer " + weak.follow(mine, toSecond)));
        m.setStolen(first, right, older);
        dropInRing(first, second);
        gc.collect();
        assertThat(events).containsExactly("callback 0", "finalize 3", "finalizer 0");
    }

    @Test
    void collectionAtEveryAllocationDisturbsNoMakingOfAReference() {
        use(Heap.builder().policy(Policy.CPYTHON));
        gc.setThresholds(1, 1, 1);
        gc.enable();
        long target = mortal(1);
        for (int i = 0; i < 200; i++) {
            long holder = finalizable(i, (mine, self) -> mine.release(weak.newProxy(mine, target)));
            m.setStolen(holder, right, watch(target, "cleared"));
            dropInRing(holder);
            long ref = weak.newRef(m, target);
            assertThat(peek(ref)).isEqualTo(target);
            m.release(ref);
        }
        gc.collect();
        assertThat(weak.refsTo(m, target)).isEmpty();
        assertThat(events).hasSize(200);
    }

    @Test
    void proxyForwardsLoadsAndStoresUntilItsTargetDies() {
        // Far apart, so that they are in different segments.
        long object = mortal(1);
        values.newByteArray(1 << 20);
        m.release(LongStream.range(0, 20_000).reduce(Refs.NULL, (tail, i) -> prepend(m, tail)));
        long proxy = weak.newProxy(m, object, (mine, it, context) -> events.add("cleared"), Refs.NULL);
        m.setLong(proxy, id, 5);
        m.setStolen(proxy, left, leafOf(6));
        assertThat(m.compareAndSet(proxy, right, Refs.NULL, n(7))).isTrue();
        assertThat(List.of(m.getLong(object, id), m.getLong(m.peek(proxy, left), value), m.swap(proxy, right, n(8))))
                .containsExactly(5L, 6L, n(7));
        assertInvalid(() -> m.get(proxy, next), "is of type Mortal, but Node.next");
        assertThat(m.count(object)).isOne();

        m.release(object);
        assertThat(events).containsExactly("cleared");
        assertInvalid(() -> m.getLong(proxy, id), "proxy whose target has died");
        assertInvalid(() -> m.setStolen(proxy, left, leafOf(1)), "proxy whose target has died");
        assertInvalid(() -> m.getLong(weak.newRef(m, mortal(2)), id), "is of type WEAK_REF");
    }

    @Test
    void makingOneSharesItAndWhatItLeadsTo() throws Exception {
        use(heap.confiningMutator());
        long object = mortal(1);
        m.setStolen(object, left, leafOf(2));
        long ref = weak.newRef(m, object);
        assertThat(elsewhere(mine -> mine.getLong(mine.peek(weak.follow(mine, ref), left), value))
                        .get())
                .isEqualTo(2);
    }

    @Test
    void countOnlyHeapHasWeakParentLinksFinalizersAndNoObjectContexts() {
        try (Heap counted = Heap.builder().countOnly(true).build();
                Mutator mine = counted.mutator()) {
            ObjectType child =
                    counted.type("Child").ref("parent", ValueType.WEAK_REF).build();
            ObjectType parent = counted.type("Parent")
                    .ref("child", child)
                    .weaklyReferenceable()
                    .build();
            counted.finalization()
                    .setFinalizer(
                            child,
                            (it, self) -> events.add("parent "
                                    + counted.weakRefs().follow(it, it.peek(self, child.refField("parent")))));
            long top = mine.allocate(parent);
            long below = mine.allocate(child);
            mine.setStolen(below, child.refField("parent"), counted.weakRefs().newRef(mine, top));
            mine.setStolen(top, parent.refField("child"), below);
            assertThatIllegalArgumentException()
                    .isThrownBy(() -> counted.weakRefs().newRef(mine, top, (a, b, c) -> {}, top))
                    .withMessageContaining("cycle");
            assertThatIllegalStateException()
                    .isThrownBy(() -> counted.weakCollections().newKeyMap(mine))
                    .withMessageContaining("cycle");
            long set = counted.weakCollections().newSet(mine);
            counted.weakCollections().add(mine, set, top);
            mine.release(top);
            assertThat(events).containsExactly("parent 0");
            assertThat(counted.stats().liveObjects()).isOne();
        }
    }

    @Test
    void cleanupRunsOnceAtDeathOnRequestOrNever() {
        Cleanup.Action tells = (mine, context) -> events.add("cleanup " + mine.getLong(context, value));
        long object = mortal(1);
        List<Cleanup> cleanups = LongStream.range(0, 3)
                .mapToObj(i -> {
                    try (Scope scope = m.scope()) {
                        return weak.onDeath(m, object, tells, scope.own(leafOf(i)));
                    }
                })
                .toList();
        assertThat(cleanups.get(0).run(m)).isTrue();
        assertThat(cleanups.get(1).cancel(m)).isTrue();
        assertThat(cleanups).extracting(Cleanup::isPending).containsExactly(false, false, true);
        dropInRing(object);
        gc.collect();
        assertThat(cleanups).noneMatch(cleanup -> cleanup.isPending() || cleanup.run(m) || cleanup.cancel(m));
        assertThat(events).containsExactly("cleanup 0", "cleanup 2");
        assertThat(live()).isZero();
    }

    @Test
    void closeRunsPendingCleanupsNewestFirstDespiteAFailure() {
        Cleanup.Action tells = (mine, context) -> events.add("cleanup " + Refs.immediateValue(context));
        weak.onDeath(m, mortal(0), tells, n(1));
        weak.onDeath(m, mortal(0), tells, n(2)).setRunsAtClose(false);
        weak.onDeath(m, mortal(0), tells, Refs.NULL);
        weak.onDeath(m, mortal(0), (mine, context) -> weak.onDeath(mine, mortal(0), tells, n(5)), Refs.NULL);
        weak.onDeath(m, mortal(0), tells, n(4));
        verifyAndClose();
        assertThat(events).containsExactly("cleanup 4", "cleanup 1", "cleanup 5");
        assertThat(errors).singleElement().isInstanceOf(InvalidReferenceException.class);
        errors.clear();
    }
}
