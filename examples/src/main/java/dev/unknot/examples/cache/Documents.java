package dev.unknot.examples.cache;

import dev.unknot.Heap;
import dev.unknot.heap.Borrowed;
import dev.unknot.heap.ContainerType;
import dev.unknot.heap.LongField;
import dev.unknot.heap.ObjectType;
import dev.unknot.heap.Owned;
import dev.unknot.heap.RefField;
import dev.unknot.heap.Refs;
import dev.unknot.rc.Mutator;
import dev.unknot.rc.Scope;
import dev.unknot.weak.WeakCollections;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/**
 * Documents, each with an open file and some sections that point back to it, in a cache that keeps none of them alive.
 * Nothing here closes a file but the finalizer.
 */
final class Documents {
    private static final int SECTION_BYTES = 16;
    private static final int SECTIONS = 4;

    final AtomicLong opened = new AtomicLong();
    final AtomicLong closed = new AtomicLong();

    private final Path folder;
    private final WeakCollections weak;
    private final ObjectType document;
    private final ObjectType section;
    private final ContainerType sectionList;
    private final RefField sections;
    private final LongField descriptor;
    private final RefField parent;
    private final LongField offset;
    private final @Borrowed long cache;
    private final Map<Long, FileChannel> files = new ConcurrentHashMap<>();

    Documents(Heap heap, Mutator m, Path folder) {
        this.folder = folder;
        ObjectType.Builder builder = heap.type("Document").weaklyReferenceable();
        section = heap.type("Section").ref("parent", builder).int64("offset").build();
        sectionList = heap.listType("Sections", section);
        document = builder.ref("sections", sectionList).int64("descriptor").build();
        sections = document.refField("sections");
        descriptor = document.longField("descriptor");
        parent = section.refField("parent");
        offset = section.longField("offset");

        heap.finalization().setFinalizer(document, (mutator, dead) -> {
            FileChannel file = files.remove(mutator.getLong(dead, descriptor));
            // One whose file would not open has none.
            if (file != null) {
                file.close();
                closed.incrementAndGet();
            }
        });
        weak = heap.weakCollections();
        cache = m.constant(weak.newValueMap(m));
    }

    static String textOf(String name, int section) {
        return String.format(Locale.ROOT, "%-" + SECTION_BYTES + "s", name + "/" + section);
    }

    static void write(Path folder, String name) throws IOException {
        Files.writeString(
                folder.resolve(name),
                IntStream.range(0, SECTIONS).mapToObj(i -> textOf(name, i)).collect(Collectors.joining()));
    }

    /** A section keeps its whole document alive, and so its file open. */
    @Owned
    long section(Mutator m, String name, int index) throws IOException {
        try (Scope scope = m.scope()) {
            long key = scope.own(m.values().newString(name));
            long found = scope.own(weak.get(m, cache, key));
            if (found == Refs.NULL) {
                // If another thread gets there first, this one's copy is garbage, and its finalizer closes its file.
                found = scope.own(weak.getOrPut(m, cache, key, open(m, scope, name)));
            }
            return m.lists().get(m.peek(found, sections), index % SECTIONS);
        }
    }

    String read(Mutator m, @Borrowed long part) throws IOException {
        FileChannel file = Objects.requireNonNull(files.get(m.getLong(m.peek(part, parent), descriptor)), "closed");
        ByteBuffer text = ByteBuffer.allocate(SECTION_BYTES);
        file.read(text, m.getLong(part, offset));
        return new String(text.array(), StandardCharsets.UTF_8);
    }

    int cached(Mutator m) {
        return weak.size(m, cache);
    }

    private @Borrowed(from = "scope") long open(Mutator m, Scope scope, String name) throws IOException {
        long fresh = scope.own(m.allocate(document));
        long list = scope.own(m.allocate(sectionList));
        m.set(fresh, sections, list);
        for (int i = 0; i < SECTIONS; i++) {
            long part = scope.own(m.allocate(section));
            m.set(part, parent, fresh);
            m.setLong(part, offset, (long) i * SECTION_BYTES);
            m.lists().append(list, part);
        }
        FileChannel file = FileChannel.open(folder.resolve(name));
        long number = opened.incrementAndGet();
        files.put(number, file);
        m.setLong(fresh, descriptor, number);
        return fresh;
    }
}
