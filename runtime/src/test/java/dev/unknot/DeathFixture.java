package dev.unknot;

import static org.assertj.core.api.Assertions.assertThat;

import dev.unknot.finalization.Finalization;
import dev.unknot.finalization.Finalizer;
import dev.unknot.heap.LongField;
import dev.unknot.heap.ObjectType;
import dev.unknot.heap.RefField;
import dev.unknot.heap.Refs;
import dev.unknot.weak.WeakCollections;
import dev.unknot.weak.WeakRefs;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import org.junit.jupiter.api.AfterEach;

/** Mortals: named objects with two fields that can be weakly referenced, and a record of what happens to them. */
abstract class DeathFixture extends HeapFixture {
    final List<String> events = Collections.synchronizedList(new ArrayList<>());
    final List<Throwable> errors = Collections.synchronizedList(new ArrayList<>());

    Finalization finalization;
    WeakRefs weak;
    WeakCollections weakly;
    ObjectType mortal;
    RefField left;
    RefField right;
    LongField id;

    @Override
    void use(HeapBuilder builder) {
        super.use(builder.errorHandler(errors::add));
        finalization = heap.finalization();
        weak = heap.weakRefs();
        weakly = heap.weakCollections();
        mortal = heap.type("Mortal")
                .ref("left")
                .ref("right")
                .int64("id")
                .weaklyReferenceable()
                .build();
        left = mortal.refField("left");
        right = mortal.refField("right");
        id = mortal.longField("id");
    }

    @AfterEach
    void noUnexpectedErrors() {
        assertThat(errors).isEmpty();
    }

    long mortal(long number) {
        long object = m.allocate(mortal);
        m.setLong(object, id, number);
        return object;
    }

    /** Its finalizer records its number, then does the rest. */
    long mortal(long number, Finalizer.Kind kind, Finalizer rest) {
        long object = mortal(number);
        finalization.register(m, object, kind, (mine, self) -> {
            events.add("finalize " + mine.getLong(self, id));
            rest.run(mine, self);
        });
        return object;
    }

    long finalizable(long number, Finalizer rest) {
        return mortal(number, Finalizer.Kind.STANDARD, rest);
    }

    long finalizable(long number) {
        return finalizable(number, (mine, self) -> {});
    }

    /** Links them in a ring through their left fields, and lets go of them. */
    void dropInRing(long... objects) {
        for (int i = 0; i < objects.length; i++) {
            m.set(objects[i], left, objects[(i + 1) % objects.length]);
        }
        Arrays.stream(objects).forEach(m::release);
    }

    long watch(long target, String event) {
        return weak.newRef(m, target, (mine, ref, context) -> events.add(event), Refs.NULL);
    }

    /** The target, borrowed. */
    long peek(long ref) {
        long target = weak.follow(m, ref);
        m.release(target);
        return target;
    }

    List<Long> released(long[] listing) {
        Arrays.stream(listing).forEach(m::release);
        return Arrays.stream(listing).boxed().toList();
    }
}
