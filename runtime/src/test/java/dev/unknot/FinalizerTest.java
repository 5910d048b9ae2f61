package dev.unknot;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;

import dev.unknot.finalization.Finalizer;
import dev.unknot.heap.InvalidReferenceException;
import dev.unknot.heap.ManagedType;
import dev.unknot.heap.ObjectType;
import dev.unknot.heap.Refs;
import dev.unknot.heap.ValueType;
import dev.unknot.rc.Mutator;
import dev.unknot.weak.WeakCallback;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

@Timeout(60)
class FinalizerTest extends DeathFixture {
    @Test
    void lastReleaseFinalizesHolderBeforeHeldWithFieldsIntact() {
        long holder = finalizable(1, (mine, self) -> events.add("sees " + mine.getLong(mine.peek(self, left), id)));
        m.setStolen(holder, left, finalizable(2));
        m.release(holder);
        assertThat(events).containsExactly("finalize 1", "sees 2", "finalize 2");
        assertThat(live()).isZero();
    }

    @ParameterizedTest
    @EnumSource
    void finalizerDoesNotRunAgainAfterResurrection(Finalizer.Kind kind) {
        long object = mortal(1, kind, Mutator::retain);
        long ref = weak.newRef(m, object);
        assertThat(gc.isFinalized(object)).isFalse();
        m.release(object);
        assertThat(gc.isFinalized(object)).isTrue();
        assertThat(peek(ref)).isEqualTo(object);
        assertThatIllegalStateException()
                .isThrownBy(() -> finalization.register(m, object, kind, Mutator::retain))
                .withMessageContaining("happens once");
        dropInRing(object);
        assertThat(gc.collect()).isOne();
        assertThat(events).containsExactly("finalize 1");
    }

    @Test
    void typesFinalizerCoversUntrackedObjectsArraysAndContainers() {
        for (ManagedType type : List.of(leaf, array, listType)) {
            finalization.setFinalizer(
                    type, (mine, self) -> events.add(mine.typeOf(self).name()));
        }
        m.release(leafOf(1));
        m.release(m.allocate(array, 3));
        m.release(listOf(new long[100]));
        assertThat(events).containsExactly("Leaf", "Array", "List");
        assertThat(heap.stats().usedBytes()).isZero();
    }

    @Test
    void misplacedFinalizerIsRefusedAndOneCanBeCancelled() {
        Finalizer unwanted = (mine, self) -> events.add("unwanted");
        finalization.setFinalizer(leaf, unwanted);
        assertThatIllegalStateException()
                .isThrownBy(() -> finalization.setFinalizer(leaf, unwanted))
                .withMessageContaining("already has");
        long typed = leafOf(1);
        long own = finalizable(2);
        assertThatIllegalStateException()
                .isThrownBy(() -> finalization.setFinalizer(mortal, unwanted))
                .withMessageContaining("have been allocated");
        assertThatIllegalStateException()
                .isThrownBy(() -> finalization.register(m, typed, Finalizer.Kind.ORDERED, unwanted))
                .withMessageContaining("already has");
        assertThatIllegalArgumentException()
                .isThrownBy(() -> finalization.setFinalizer(ValueType.STRING, unwanted))
                .withMessageContaining("built in");
        assertInvalid(
                () -> finalization.register(m, values.newLong(1), Finalizer.Kind.STANDARD, unwanted), "declared types");
        assertThat(List.of(finalization.cancel(m, typed), finalization.cancel(m, own), finalization.cancel(m, own)))
                .containsExactly(true, true, false);
        m.release(typed);
        m.release(own);
        assertThat(events).isEmpty();
    }

    /** Each letter is a member of a ring: plain, revives itself, or cuts its own link. */
    @ParameterizedTest
    @ValueSource(strings = {"p", "r", "c", "ppp", "rrr", "ccc", "cpp", "ccp", "rp", "rcp", "prprc", "crcpcr"})
    void eachMemberOfARingIsFinalizedOnceWithWeakReferencesCleared(String members) {
        List<Long> revived = new ArrayList<>();
        long[] refs = new long[members.length()];
        long[] ring = IntStream.range(0, refs.length)
                .mapToLong(i -> finalizable(i, (mine, self) -> {
                    assertThat(Arrays.stream(refs).map(this::peek)).containsOnly(Refs.NULL);
                    assertThat(mine.isLive(mine.peek(self, left))).isTrue();
                    switch (members.charAt(i)) {
                        case 'r' -> revived.add(mine.retain(self));
                        case 'c' -> mine.set(self, left, Refs.NULL);
                        default -> {}
                    }
                }))
                .toArray();
        Arrays.setAll(refs, i -> weak.newRef(m, ring[i]));
        dropInRing(ring);

        long dead = gc.collect();
        Set<Long> reachable = new HashSet<>();
        for (long object : revived) {
            while (object != Refs.NULL && reachable.add(object)) {
                object = m.peek(object, left);
            }
        }
        assertThat(dead).isEqualTo(ring.length - reachable.size());
        assertThat(Arrays.stream(ring).filter(m::isLive)).containsExactlyInAnyOrderElementsOf(reachable);
        revived.forEach(m::release);
        gc.collect();
        assertThat(events).hasSize(ring.length).doesNotHaveDuplicates();
        assertThat(live()).isEqualTo(refs.length);
    }

    @Test
    void revivingOneCycleLeavesAnotherToBeFreedAndTheTotalsTrue() {
        long revived = finalizable(1, Mutator::retain);
        long cargo = listOf(1, 2);
        m.setStolen(revived, right, cargo);
        dropInRing(revived, finalizable(2));
        dropInRing(finalizable(3), mortal(4), mortal(5));
        assertThat(gc.collect(0)).isEqualTo(3);
        assertThat(gc.stats(0).collected()).isEqualTo(3);
        assertThat(numbers(lists, cargo)).containsExactly(1L, 2L);
        assertThat(released(gc.objects(1))).hasSize(3).contains(revived, cargo);
        m.release(revived);
        assertThat(gc.collect(1)).isEqualTo(3);
        assertThat(events).containsExactlyInAnyOrder("finalize 1", "finalize 2", "finalize 3");
    }

    @Test
    void weakReferenceThatAFinalizerMakesToItsDeadNeighbourIsClearedFirst() {
        long[] made = {0};
        WeakCallback callback = (mine, ref, context) -> events.add("cleared " + (weak.follow(mine, ref) == Refs.NULL));
        dropInRing(
                finalizable(1, (mine, self) -> made[0] = weak.newRef(mine, mine.peek(self, left), callback, Refs.NULL)),
                mortal(2));
        assertThat(gc.collect()).isEqualTo(2);
        assertThat(events).containsExactly("finalize 1", "cleared true");
        assertThat(peek(made[0])).isEqualTo(Refs.NULL);
    }

    @Test
    void trashThatWaitsForAFinalizerIsInNoListingAndNoOtherPass() {
        dropInRing(
                finalizable(1, (mine, self) -> {
                    mine.release(ring(mine, 3));
                    events.add("found " + gc.collect() + ", listed " + gc.objects().length + ", "
                            + gc.referrers(self).length);
                    heap.verify();
                }),
                mortal(2));
        assertThat(gc.collect()).isEqualTo(2);
        assertThat(events).containsExactly("finalize 1", "found 3, listed 0, 0");
    }

    @Test
    void finalizerThatGrowsADeadListOrFinalizesANeighbourRevivesNothing() {
        long list = m.allocate(listType);
        long neighbour = mortal(2);
        long object = finalizable(1, (mine, self) -> {
            IntStream.range(0, 100).forEach(i -> lists.append(list, self));
            finalization.register(mine, neighbour, Finalizer.Kind.STANDARD, (again, it) -> events.add("late"));
        });
        m.setStolen(object, right, list);
        dropInRing(object, neighbour);
        assertThat(gc.collect()).isEqualTo(3);
        assertThat(events).containsExactly("finalize 1", "late");
        assertThat(heap.stats().usedBytes()).isZero();
    }

    @Test
    void exceptionGoesToTheHandlerAndTheRestStillRun() {
        Finalizer fails = (mine, self) -> {
            throw new StackOverflowError("in user code");
        };
        long holder = finalizable(1, fails);
        long ref = weak.newRef(
                m,
                holder,
                (mine, it, context) -> {
                    throw new java.io.IOException();
                },
                Refs.NULL);
        m.setStolen(holder, left, finalizable(2, fails));
        m.release(holder);
        m.release(ref);
        dropInRing(finalizable(3, fails), finalizable(4, fails));
        assertThat(gc.collect()).isEqualTo(2);
        assertThat(errors).hasSize(5);
        assertThat(live()).isZero();
        errors.clear();
    }

    @Test
    void finalizerMayCloseItsMutatorOrTheHeap() {
        long holder = finalizable(1, (mine, self) -> mine.close());
        m.setStolen(holder, left, finalizable(2));
        m.release(holder);
        assertThat(live()).isZero();

        use(heap.mutator());
        dropInRing(finalizable(3, (mine, self) -> heap.close()), finalizable(4, (mine, self) -> heap.close()));
        gc.collect();
        assertThat(events).hasSize(3);
        closeUnverified();
    }

    @Test
    void finalizerThatReleasesItsBorrowedObjectHarmsNoOther() {
        long bystander = mortal(9);
        m.release(finalizable(1, Mutator::release));
        assertThat(errors).singleElement().isInstanceOf(InvalidReferenceException.class);
        errors.clear();
        dropInRing(finalizable(2, (mine, self) -> {
            mine.release(self);
            mine.set(self, left, Refs.NULL);
        }));
        gc.collect();
        assertThat(live()).isOne();
        assertThat(m.count(bystander)).isOne();
    }

    @Test
    void collectionNearTheEndOfTheStackEitherRefusesOrFinishes() throws Exception {
        // The first loads the classes, which takes more stack than any collection.
        dropInRing(finalizable(1));
        gc.collect();
        dropInRing(finalizable(2));
        assertThat(spawn(task -> new Thread(null, task, "small", 256 << 10), this::collectWhileUnwinding)
                        .get())
                .isOne();
        assertThat(live()).isZero();
    }

    private long collectWhileUnwinding() {
        try {
            return collectWhileUnwinding();
        } catch (StackOverflowError e) {
            return gc.collect();
        }
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void longChainOfFinalizersNeedsNoStack(boolean eachReleasesTheNext) throws Exception {
        long[] finalized = {0};
        finalization.setFinalizer(node, (mine, self) -> {
            finalized[0]++;
            if (eachReleasesTheNext) {
                mine.set(self, next, Refs.NULL);
            }
        });
        long chain = LongStream.range(0, 200_000).reduce(Refs.NULL, (tail, i) -> prepend(m, tail));
        spawn(task -> new Thread(null, task, "small", 256 << 10), () -> {
                    heap.mutator().release(chain);
                    return null;
                })
                .get();
        assertThat(finalized[0]).isEqualTo(200_000);
        assertThat(live()).isZero();
    }

    @Test
    void confinedObjectIsFinalizedConfinedByCountAndSharedByAPass() throws Exception {
        use(heap.confiningMutator());
        Finalizer tells = (mine, self) -> events.add("shared " + mine.isShared(self));
        m.release(finalizable(1, tells));
        long older = finalizable(2, tells);
        gc.collect();
        long plain = mortal(0);
        m.setStolen(plain, right, older);
        dropInRing(plain);
        dropInRing(finalizable(3, tells));
        assertThat(spawn(() -> gc.collect(0)).get()).isEqualTo(2);
        assertThat(events)
                .containsExactly(
                        "finalize 1", "shared false", "finalize 2", "shared true", "finalize 3", "shared true");
        assertThat(live()).isZero();
    }

    @Test
    void legacyFinalizerInACycleGoesToTheGarbageListUntilTheCycleIsBroken() {
        long legacy = mortal(1, Finalizer.Kind.LEGACY, (mine, self) -> {});
        long behind = finalizable(2);
        long ref = watch(behind, "cleared");
        dropInRing(legacy, behind);
        assertThat(gc.collect()).isEqualTo(2);
        assertThat(gc.collect()).isZero();
        assertThat(released(gc.garbage())).containsExactly(legacy);
        assertThat(gc.stats(2).uncollectable()).isEqualTo(2);
        assertThat(peek(ref)).isEqualTo(behind);
        assertThat(events).isEmpty();

        m.set(behind, left, Refs.NULL);
        gc.clearGarbage();
        assertThat(events).containsExactly("finalize 1", "finalize 2", "cleared");
    }

    @Test
    void destructorSeesOnlyDataAndRunsWhenMemoryIsFreedByAnyMeans() {
        ObjectType file = heap.type("File")
                .int32("fd")
                .ref("link")
                .float64("size")
                .int64("id")
                .build();
        finalization.setDestructor(file, remains -> {
            assertThatIllegalArgumentException()
                    .isThrownBy(() -> remains.getLong(id))
                    .withMessageContaining("another type");
            events.add(remains.getInt(file.intField("fd")) + " " + remains.getDouble(file.doubleField("size")) + " "
                    + remains.getLong(file.longField("id")));
        });
        long[] files = IntStream.range(0, 4)
                .mapToLong(i -> {
                    long object = m.allocate(file);
                    m.setInt(object, file.intField("fd"), i);
                    m.setDouble(object, file.doubleField("size"), i + 0.5);
                    m.setLong(object, file.longField("id"), -i);
                    return object;
                })
                .toArray();
        finalization.register(m, files[0], Finalizer.Kind.STANDARD, Mutator::retain);
        m.release(files[0]);
        assertThat(events).isEmpty();
        m.release(files[0]);
        m.setStolen(files[1], file.refField("link"), files[1]);
        gc.collect();
        assertThat(events).containsExactly("0 0.5 0", "1 1.5 -1");
        m.makeImmortal(files[3]);
        finalizable(7);
        verifyAndClose();
        assertThat(events).containsExactly("0 0.5 0", "1 1.5 -1", "2 2.5 -2", "3 3.5 -3");
    }
}
