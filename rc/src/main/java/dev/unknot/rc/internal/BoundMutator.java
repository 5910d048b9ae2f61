package dev.unknot.rc.internal;

import dev.unknot.heap.ArrayType;
import dev.unknot.heap.Borrowed;
import dev.unknot.heap.ContainerType;
import dev.unknot.heap.ManagedType;
import dev.unknot.heap.ObjectType;
import dev.unknot.heap.Owned;
import dev.unknot.heap.Refs;
import dev.unknot.heap.Stolen;
import dev.unknot.heap.ValueType;
import dev.unknot.heap.internal.ArrayLayout;
import dev.unknot.heap.internal.ContainerLayout;
import dev.unknot.heap.internal.FixedLayout;
import dev.unknot.heap.internal.Header;
import dev.unknot.heap.internal.Memory;
import dev.unknot.heap.internal.Owner;
import dev.unknot.heap.internal.Sized;
import dev.unknot.heap.internal.Space;
import dev.unknot.heap.internal.Types;
import dev.unknot.rc.Dicts;
import dev.unknot.rc.Handle;
import dev.unknot.rc.Lists;
import dev.unknot.rc.Mutator;
import dev.unknot.rc.Scope;
import dev.unknot.rc.Sets;
import dev.unknot.rc.Values;
import java.util.EnumMap;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** A mutator as users know it: the operations on whole objects, the ways to all others, and its own end. */
public final class BoundMutator extends Disposal implements Mutator {

    final Space space;
    final Commons commons;

    // Made on first use, so that a mutator stays small.
    private @Nullable Keys keys;
    private @Nullable ValueOps values;
    private @Nullable ListOps lists;
    private @Nullable DictOps dicts;
    private @Nullable SetOps sets;
    private @Nullable Map<ContainerLayout.Kind, Dicts> weakTables;
    /** Binds to the calling thread. */
    public BoundMutator(Space space, Supervisor supervisor, Commons commons, @Nullable Owner confinedTo) {
        super(space, supervisor, confinedTo);
        this.space = space;
        this.commons = commons;
    }

    @Override
    public @Owned long allocate(ObjectType type) {
        FixedLayout layout = (FixedLayout) type;
        return layout.isPlainIn(types)
                ? allocate(layout, layout.bin, layout.bytes, layout.meta, 0)
                : allocateWithCare(layout, layout.bytes, -1);
    }

    @Override
    public @Owned long allocate(ArrayType type, int length) {
        ArrayLayout layout = (ArrayLayout) type;
        ArrayLayout.requireLength(length);
        return layout.isPlainIn(types)
                ? allocateReferences(layout, layout.meta, length)
                : allocateWithCare(layout, Sized.bytes(length), length);
    }

    @Override
    public @Owned long allocate(ContainerType type) {
        ContainerLayout layout = (ContainerLayout) type;
        return layout.isPlainIn(types)
                ? allocate(layout, layout.bin, layout.bytes, layout.meta, Refs.NULL)
                : allocateWithCare(layout, layout.bytes, -1);
    }

    @Override
    public @Owned long retain(@Borrowed long ref) {
        enter();
        try {
            return addCount(ref);
        } finally {
            stepOut();
        }
    }

    @Override
    public void release(@Stolen long ref) {
        enterToConsume(ref);
        try {
            dropCount(ref);
        } finally {
            leave();
        }
    }

    @Override
    public void makeImmortal(@Borrowed long object) {
        enter();
        try {
            locate(object);
            shareAll(object);
            immortalize(object);
        } finally {
            leave();
        }
    }

    @Override
    public long count(@Borrowed long object) {
        enter();
        try {
            return countOf(object);
        } finally {
            leave();
        }
    }

    @Override
    public boolean isLive(@Borrowed long ref) {
        enter();
        try {
            return isLiveAt(find(ref), ref);
        } finally {
            leave();
        }
    }

    @Override
    public ManagedType typeOf(@Borrowed long ref) {
        enter();
        try {
            return Refs.isImmediate(ref)
                    ? ValueType.LONG
                    : layoutAt(locate(ref)).type();
        } finally {
            leave();
        }
    }

    @Override
    public void share(@Borrowed long ref) {
        enter();
        try {
            shareAll(requireUsable(ref));
        } finally {
            leave();
        }
    }

    @Override
    public boolean isShared(@Borrowed long ref) {
        enter();
        try {
            return !Refs.isObject(ref) || !isConfinedAt(locate(ref));
        } finally {
            leave();
        }
    }

    @Override
    public Values values() {
        if (values == null) {
            values = new ValueOps(this);
        }
        return values;
    }

    @Override
    public Lists lists() {
        if (lists == null) {
            lists = new ListOps(this);
        }
        return lists;
    }

    @Override
    public Dicts dicts() {
        if (dicts == null) {
            dicts = new DictOps(this, ContainerLayout.Kind.DICT);
        }
        return dicts;
    }

    @Override
    public Sets sets() {
        if (sets == null) {
            sets = new SetOps(this);
        }
        return sets;
    }

    @Override
    public Scope scope() {
        if (!isCallersOwn()) {
            throw refusal();
        }
        return new OwningScope(this);
    }

    @Override
    public Handle handle(@Stolen long ref) {
        Handle handle = new OwningHandle(supervisor);
        handle.setStolen(this, ref);
        return handle;
    }

    @Override
    public @Borrowed long constant(@Stolen long ref) {
        enterToConsume(ref);
        try {
            shareAll(requireUsable(ref));
        } finally {
            leave();
        }
        if (Refs.isObject(ref)) {
            commons.addConstant(ref);
        }
        return ref;
    }

    /** Refuses a mutator of another heap. */
    public static BoundMutator of(Mutator mutator, Types heap) {
        BoundMutator m = (BoundMutator) Objects.requireNonNull(mutator, "mutator");
        if (!m.types.equals(heap)) {
            throw new IllegalArgumentException("The mutator belongs to another heap");
        }
        return m;
    }

    /** The operations on the dict inside a weak collection. */
    public Dicts table(ContainerLayout.Kind kind) {
        requireThread();
        if (weakTables == null) {
            weakTables = new EnumMap<>(ContainerLayout.Kind.class);
        }
        return weakTables.computeIfAbsent(kind, weak -> new DictOps(this, weak));
    }

    /** An object's second header word. */
    public long metaOf(@Borrowed long object) {
        enter();
        try {
            return Memory.getLong(locate(object) + Header.META);
        } finally {
            stepOut();
        }
    }

    /** Shares what ended threads left confined, which frees their ids. */
    public void retireDeadOwners() {
        for (int id = Header.FIRST_OWNER; id <= Header.MAX_OWNER; id++) {
            enter();
            try {
                owners.retireIfDead(Header.ownerBits(id));
            } finally {
                leave();
            }
        }
    }

    Keys keys() {
        if (keys == null) {
            keys = new Keys(this, commons.hashing);
        }
        return keys;
    }

    void requireThread() {
        if (Thread.currentThread() != thread) {
            throw refusal();
        }
    }

    @Override
    public void close() {
        requireThread();
        if (isClosed()) {
            return;
        }
        try {
            enter();
            if (confinedTo != null) {
                owners.retire(confinedTo);
            }
            allocator.abandon();
            report();
        } catch (IllegalStateException e) {
            if (!supervisor.isClosed()) {
                throw e;
            }
        } finally {
            leave();
        }
        // Not after an error of the JVM, so that closing can be tried again.
        leaveForGood();
    }

    @Override
    void awaitAdmission() {
        supervisor.admit(this);
        refreshTable();
    }

    @Override
    BoundMutator self() {
        return this;
    }
}
