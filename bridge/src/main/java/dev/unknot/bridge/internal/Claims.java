package dev.unknot.bridge.internal;

import dev.unknot.heap.Borrowed;
import dev.unknot.heap.internal.Slots;
import dev.unknot.rc.internal.BoundMutator;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.atomic.LongAdder;
import java.util.function.LongFunction;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.agrona.collections.Long2ObjectHashMap;

/** A heap's claims, by object. Each monitor is taken inside the gate, and its holder never waits for a pause. */
final class Claims {
    private static final int STRIPES = 64;

    final LongAdder size = new LongAdder();
    final LongAdder made = new LongAdder();

    private final List<Long2ObjectHashMap<Claim>> stripes =
            Stream.generate(Long2ObjectHashMap<Claim>::new).limit(STRIPES).toList();

    /** The object's reachable wrapper, or else a new one, which takes a count. */
    LinkedWrapper findOrMake(BoundMutator m, @Borrowed long object, LongFunction<LinkedWrapper> maker) {
        Long2ObjectHashMap<Claim> stripe = stripeOf(object);
        synchronized (stripe) {
            Claim newest = stripe.get(object);
            LinkedWrapper wrapper = newest == null ? null : newest.wrapper.get();
            if (wrapper == null) {
                wrapper = maker.apply(m.addCount(object));
                m.shareAll(object);
                wrapper.claim.earlier = stripe.put(object, wrapper.claim);
                size.increment();
                made.increment();
            }
            return wrapper;
        }
    }

    /** Returns whether the caller now owns the claim's count: true once. jcstress: WrapperReleasesOnce. */
    boolean take(Claim claim) {
        Long2ObjectHashMap<Claim> stripe = stripeOf(claim.object);
        synchronized (stripe) {
            if (claim.isReleased()) {
                return false;
            }
            claim.markReleased();
            Claim later = null;
            for (Claim at = stripe.get(claim.object); at != null && !at.equals(claim); at = at.earlier) {
                later = at;
            }
            if (later != null) {
                later.earlier = claim.earlier;
            } else if (claim.earlier != null) {
                stripe.put(claim.object, claim.earlier);
            } else {
                stripe.remove(claim.object);
            }
            size.decrement();
            return true;
        }
    }

    List<Claim> matching(Predicate<Claim> test) {
        List<Claim> found = new ArrayList<>();
        for (Long2ObjectHashMap<Claim> stripe : stripes) {
            synchronized (stripe) {
                for (Claim newest : stripe.values()) {
                    for (Claim claim = newest; claim != null; claim = claim.earlier) {
                        if (test.test(claim)) {
                            found.add(claim);
                        }
                    }
                }
            }
        }
        return found;
    }

    /** Once the heap is closed. */
    void clear() {
        for (Long2ObjectHashMap<Claim> stripe : stripes) {
            synchronized (stripe) {
                stripe.clear();
            }
        }
        size.reset();
    }

    private Long2ObjectHashMap<Claim> stripeOf(@Borrowed long object) {
        return stripes.get(Slots.stripe(object, STRIPES));
    }
}
