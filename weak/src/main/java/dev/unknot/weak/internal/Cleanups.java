package dev.unknot.weak.internal;

import dev.unknot.heap.Borrowed;
import dev.unknot.heap.Owned;
import dev.unknot.heap.Refs;
import dev.unknot.rc.Mutator;
import dev.unknot.rc.Scope;
import dev.unknot.rc.internal.BoundMutator;
import dev.unknot.weak.Cleanup;
import java.util.Collections;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.LongStream;

/** A heap's pending cleanups. Whoever takes one out of the set owns its counts, and may run it. */
public final class Cleanups {
    private final WeakOps weakRefs;
    private final Set<Registered> pending = Collections.synchronizedSet(new LinkedHashSet<>());

    Cleanups(WeakOps weakRefs) {
        this.weakRefs = weakRefs;
    }

    /** As the heap closes: newest first. Returns whether there were any. */
    public boolean runRemaining(BoundMutator m) {
        List<Registered> due = List.copyOf(pending).stream()
                .filter(cleanup -> cleanup.runsAtClose)
                .toList();
        for (int i = due.size() - 1; i >= 0; i--) {
            try {
                due.get(i).run(m.usable());
            } catch (RuntimeException | Error e) {
                m.failed(e);
            }
        }
        return !due.isEmpty();
    }

    /** The counts that pending cleanups own. */
    public @Borrowed LongStream counts() {
        return List.copyOf(pending).stream().flatMapToLong(cleanup -> LongStream.of(cleanup.weak, cleanup.context));
    }

    Cleanup register(BoundMutator m, @Borrowed long target, Cleanup.Action action, @Borrowed long context) {
        m.share(context);
        Registered cleanup = new Registered(action);
        try (Scope scope = m.scope()) {
            // Until it is in the set, the target must not die.
            scope.keepAlive(target);
            long weak =
                    scope.own(weakRefs.newRef(m, target, (mutator, cleared, none) -> cleanup.run(mutator), Refs.NULL));
            cleanup.context = m.retain(context);
            cleanup.weak = m.retain(weak);
            pending.add(cleanup);
        }
        return cleanup;
    }

    /** One cleanup. */
    public final class Registered implements Cleanup {
        private final Action action;
        // Written before it joins the set, and read after it leaves.
        private @Owned long weak;
        private @Owned long context;
        /** Orders nothing. */
        private volatile boolean runsAtClose = true;

        private Registered(Action action) {
            this.action = action;
        }

        @Override
        public boolean isPending() {
            return pending.contains(this);
        }

        @Override
        public boolean run(Mutator mutator) {
            return end(mutator, action);
        }

        @Override
        public boolean cancel(Mutator mutator) {
            return end(mutator, (m, unused) -> {});
        }

        @Override
        public void setRunsAtClose(boolean runs) {
            runsAtClose = runs;
        }

        private boolean end(Mutator mutator, Action last) {
            try (Scope scope = weakRefs.own(mutator).scope()) {
                if (!pending.remove(this)) {
                    return false;
                }
                scope.own(weak);
                last.run(mutator, scope.own(context));
                return true;
            }
        }
    }
}
