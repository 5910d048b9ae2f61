package dev.unknot.collector.internal;

import dev.unknot.heap.Borrowed;
import dev.unknot.heap.Refs;
import dev.unknot.heap.internal.ContainerLayout;
import dev.unknot.heap.internal.FixedLayout;
import dev.unknot.heap.internal.Header;
import dev.unknot.heap.internal.Layout;
import dev.unknot.heap.internal.Memory;
import dev.unknot.heap.internal.Page;
import dev.unknot.heap.internal.PageTable;
import dev.unknot.heap.internal.Sized;
import dev.unknot.heap.internal.Slots;
import dev.unknot.heap.internal.Space;
import dev.unknot.heap.internal.Types;
import dev.unknot.heap.internal.Weak;
import java.nio.charset.StandardCharsets;
import java.util.function.LongConsumer;
import java.util.function.LongPredicate;
import org.agrona.BufferUtil;
import org.agrona.collections.LongLongConsumer;
import org.jspecify.annotations.Nullable;

/**
 * The heap as users see it, with the world stopped: a container and its hidden parts are one object. Objects are passed
 * around as references. Each has a <em>mark</em>, which is its trial count, until this is closed.
 */
public final class Graph implements AutoCloseable {
    private final Space space;
    private final @Nullable Foreign foreign;

    private final PageTable table;

    /** The bridge is only for describing cells. */
    public Graph(Space space, @Nullable Foreign foreign) {
        this.foreign = foreign;
        this.space = space;
        table = space.table;
    }

    public void forEachObject(LongConsumer visitor) {
        for (int number = 1; number < table.limit(); number++) {
            long page = table.page(number);
            for (int slot = 0, capacity = page == Page.NONE ? 0 : Page.capacity(page); slot < capacity; slot++) {
                long address = table.address(Slots.id(number, slot));
                long word = Memory.getLong(address);
                if (Header.count(word) != 0 && !Types.isHidden(Header.type(Memory.getLong(address + Header.META)))) {
                    visitor.accept(Header.reference(word, Slots.id(number, slot)));
                }
            }
        }
    }

    /** Once for each slot that holds a live object. */
    public void forEachEdge(@Borrowed long object, LongConsumer visitor) {
        anyEdge(space, table.address(object), target -> {
            visitor.accept(target);
            return false;
        });
    }

    /** Stops at the first live target that passes. Recurses only into hidden objects, which nest two deep. */
    static boolean anyEdge(Space space, long address, LongPredicate test) {
        long end = space.types.of(Memory.getLong(address + Header.META)).edgesEnd(address);
        for (long edge = Layout.firstEdge(address); edge != end; edge += Long.BYTES) {
            long ref = Memory.getLong(edge);
            long target = space.table.findLive(ref);
            if (target != PageTable.NOWHERE
                    && (Listings.isHidden(target) ? anyEdge(space, target, test) : test.test(ref))) {
                return true;
            }
        }
        return false;
    }

    public boolean isLive(@Borrowed long ref) {
        return table.findLive(ref) != PageTable.NOWHERE;
    }

    public Layout layout(@Borrowed long object) {
        return space.types.of(meta(object));
    }

    public long count(@Borrowed long object) {
        return Header.count(Memory.getLong(table.address(object)));
    }

    /** Trash that waits for a finalizer, on which its collection has a count. */
    public boolean isHeld(@Borrowed long object) {
        return Header.hasAge(meta(object), Header.only(Header.HELD));
    }

    /** With its hidden parts. */
    public long bytes(@Borrowed long object) {
        long bytes = Page.slotSize(table.page(Slots.page(object)));
        Layout layout = layout(object);
        if (layout instanceof ContainerLayout || layout.id == Types.STORE) {
            long address = table.address(object);
            for (long edge = Layout.firstEdge(address), end = layout.edgesEnd(address);
                    edge != end;
                    edge += Long.BYTES) {
                long part = Memory.getLong(edge);
                bytes += isLive(part) && Types.isHidden(layout(part).id) ? bytes(part) : 0;
            }
        }
        return bytes;
    }

    public long mark(@Borrowed long object) {
        return Header.trial(meta(object));
    }

    public void mark(@Borrowed long object, long mark) {
        Memory.putLong(
                table.address(object) + Header.META, Header.withoutTrial(meta(object)) + mark * Header.ONE_TRIAL);
    }

    /**
     * Shows each object that has counts which no field explains, with their number. Marks are zero before and after.
     */
    public void forEachRoot(LongLongConsumer visitor) {
        forEachObject(object -> forEachEdge(object, target -> mark(target, mark(target) + 1)));
        forEachObject(object -> {
            long outside = count(object) == Header.IMMORTAL ? Header.IMMORTAL : count(object) - mark(object);
            mark(object, 0);
            if (outside > 0) {
                visitor.accept(object, outside);
            }
        });
    }

    /** How a holder holds a target, by the first slot that does. */
    public String edgeName(@Borrowed long holder, @Borrowed long target) {
        Layout layout = layout(holder);
        long address = table.address(holder);
        if (layout instanceof FixedLayout fixed) {
            int index = 0;
            while (Memory.getLong(Layout.firstEdge(address) + (long) index * Long.BYTES) != target) {
                index++;
            }
            return "." + fixed.refName(index);
        }
        if (layout instanceof ContainerLayout container) {
            return elementName(container.kind, table.address(Memory.getLong(address + ContainerLayout.STORE)), target);
        }
        return Weak.isWeak(layout.id) ? ".context" : elementName(ContainerLayout.Kind.LIST, address, target);
    }

    /** The type and reference, and for a string or a number its value. */
    public String describe(@Borrowed long object) {
        String value = valueOf(object);
        return layout(object) + "@0x" + Long.toHexString(object) + (value.isEmpty() ? "" : " " + value);
    }

    /** Empty for all but strings, numbers and cells. A long string is cut short. */
    public String valueOf(@Borrowed long ref) {
        if (!isLive(ref)) {
            return Refs.isImmediate(ref) ? Long.toString(Refs.immediateValue(ref)) : "";
        }
        long address = table.address(ref);
        return switch (layout(ref).id) {
            case Types.LONG -> Long.toString(Memory.getLong(address + Sized.WORD));
            case Types.DOUBLE -> Double.toString(Memory.getDouble(address + Sized.WORD));
            case Types.JVM_CELL -> foreign == null ? "" : foreign.describe(ref, address);
            case Types.STRING -> quoted(address);
            default -> "";
        };
    }

    @Override
    public void close() {
        forEachObject(object -> mark(object, 0));
    }

    private long meta(@Borrowed long object) {
        return Memory.getLong(table.address(object) + Header.META);
    }

    private String elementName(ContainerLayout.Kind kind, long elements, @Borrowed long target) {
        int index = 0;
        while (index < Sized.length(elements) && Memory.getLong(Sized.element(elements, index)) != target) {
            index++;
        }
        if (kind == ContainerLayout.Kind.LIST) {
            return "[" + index + "]";
        }
        if (kind != ContainerLayout.Kind.DICT) {
            return kind == ContainerLayout.Kind.SET
                    ? ".member"
                    : kind == ContainerLayout.Kind.WEAK_KEY_MAP ? ".value" : ".key";
        }
        if (index % 2 == 0) {
            return ".key";
        }
        String key = valueOf(Memory.getLong(Sized.element(elements, index - 1)));
        return key.isEmpty() ? ".value" : "[" + key + "]";
    }

    private static String quoted(long string) {
        int shown = Math.min(Sized.length(string), 40);
        // Not in the middle of a character.
        while (shown < Sized.length(string) && (Memory.getByte(string + Sized.CONTENTS + shown) & 0xC0) == 0x80) {
            shown--;
        }
        byte[] start = new byte[shown];
        Memory.copy(null, string + Sized.CONTENTS, start, BufferUtil.ARRAY_BASE_OFFSET, shown);
        String text = new String(start, StandardCharsets.UTF_8).replaceAll("\\p{Cntrl}", "\ufffd");
        return '"' + text + (shown < Sized.length(string) ? "...\"" : "\"");
    }
}
