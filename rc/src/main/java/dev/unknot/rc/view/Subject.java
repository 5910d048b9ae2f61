package dev.unknot.rc.view;

import dev.unknot.rc.Containers;
import dev.unknot.rc.Handle;
import dev.unknot.rc.Mutator;
import dev.unknot.rc.internal.ContainerOps;
import dev.unknot.rc.internal.OwningHandle;
import java.util.function.Function;

/** The container behind a view. */
final class Subject {
    private final OwningHandle handle;
    private final Function<Mutator, Containers> kind;

    /** Refuses a handle that holds something else. */
    Subject(Handle handle, Function<Mutator, Containers> kind) {
        this.handle = (OwningHandle) handle;
        this.kind = kind;
        size();
    }

    /** Starts one call of a view. */
    Visit visit() {
        return new Visit(handle.mutator(), handle);
    }

    int size() {
        try (Visit v = visit()) {
            return operations(v).size(v.container);
        }
    }

    void clear() {
        try (Visit v = visit()) {
            operations(v).clear(v.container);
        }
    }

    ContainerOps operations(Visit v) {
        return (ContainerOps) kind.apply(v.m);
    }
}
