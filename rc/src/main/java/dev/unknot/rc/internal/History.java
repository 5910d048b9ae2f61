package dev.unknot.rc.internal;

import dev.unknot.heap.Borrowed;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The changes to one watched object's count. The tracer's monitor guards the writes. */
public final class History {
    public static final int MAX_CHANGES = 10_000;

    private final List<Change> changes = new ArrayList<>();
    private @Borrowed long object;
    private String type = "";
    private long dropped;
    private @Nullable Site freed;

    /**
     * One retain or release.
     *
     * @param gain whether the count rose
     * @param site where; null for a count that was there before the watch
     */
    public record Change(boolean gain, @Nullable Site site) {}

    /**
     * A history at one moment.
     *
     * @param object null until it is allocated
     * @param type its type's name
     * @param changes the first changes, in order
     * @param dropped how many more there were
     * @param freed where it was freed, if it has been
     */
    public record Snapshot(
            @Borrowed long object,
            String type,
            List<Change> changes,
            long dropped,
            @Nullable Site freed) {}

    public synchronized Snapshot snapshot() {
        return new Snapshot(object, type, List.copyOf(changes), dropped, freed);
    }

    synchronized void start(@Borrowed long watched, String typeName) {
        object = watched;
        type = typeName;
    }

    synchronized void add(boolean gain, @Nullable Site site) {
        if (changes.size() < MAX_CHANGES) {
            changes.add(new Change(gain, site));
        } else {
            dropped++;
        }
    }

    synchronized void end(Site site) {
        freed = site;
    }
}
