package dev.unknot.rc.internal;

import dev.unknot.heap.Borrowed;
import dev.unknot.heap.internal.Layout;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.LongStream;
import org.agrona.collections.Long2ObjectHashMap;
import org.jspecify.annotations.Nullable;

/**
 * Remembers where objects were made and freed. A debug heap tells it of every object and every change of a count. A
 * sampling heap tells it only of a few allocations, and it finds their deaths by their stamps. Its monitor is taken
 * inside the gate, and its holder never waits for a pause.
 */
public final class Tracer {
    private static final int REMEMBERED_DEATHS = 1 << 18;
    private static final int MIN_PURGE = 1024;

    /** Whether this is a debug heap's. */
    public final boolean seesAll;

    private final Long2ObjectHashMap<Birth> living = new Long2ObjectHashMap<>();
    private final Map<Long, Death> dead = new LinkedHashMap<>();
    private final Map<Site, Site> sites = new HashMap<>();
    private final Map<Long, History> watched = new ConcurrentHashMap<>();
    private final Map<Long, History> awaited = new HashMap<>();
    private long allocations;
    private int purgeAt = MIN_PURGE;

    /**
     * One allocation.
     *
     * @param number its place among all, from 1; or 0 in a sampling heap
     * @param site where
     * @param layout of what
     */
    public record Birth(long number, Site site, Layout layout) {}

    private record Death(Birth birth, Site site) {}

    public Tracer(boolean seesAll) {
        this.seesAll = seesAll;
    }

    public synchronized @Nullable Birth birthOf(@Borrowed long object) {
        return living.get(object);
    }

    /** For the heap's quarantine. */
    public void freed(@Borrowed long[] objects) {
        Site here = Site.here();
        synchronized (this) {
            Site site = intern(here);
            for (long object : objects) {
                Birth birth = living.remove(object);
                if (birth != null) {
                    dead.put(object, new Death(birth, site));
                }
                if (dead.size() > REMEMBERED_DEATHS) {
                    dead.remove(dead.keySet().iterator().next());
                }
                History history = watched.remove(object);
                if (history != null) {
                    history.end(site);
                }
            }
        }
    }

    /** World stopped, so that the count and the changes after it add up. */
    public synchronized History watch(@Borrowed long object, String type, long count) {
        return watched.computeIfAbsent(object, key -> {
            History history = new History();
            history.start(object, type);
            LongStream.range(0, Math.min(count, History.MAX_CHANGES / 2)).forEach(i -> history.add(true, null));
            return history;
        });
    }

    public synchronized History watchAllocation(long number) {
        if (number <= allocations) {
            throw new IllegalArgumentException("Allocation " + number + " is past: the next is " + (allocations + 1));
        }
        return awaited.computeIfAbsent(number, key -> new History());
    }

    public void counted(@Borrowed long object, boolean gain) {
        History history = watched.isEmpty() ? null : watched.get(object);
        if (history != null) {
            Site here = Site.here();
            synchronized (this) {
                history.add(gain, intern(here));
            }
        }
    }

    /** Inside the gate. */
    void allocated(Access heap, @Borrowed long object, Layout layout) {
        Site here = Site.here();
        synchronized (this) {
            Birth birth = new Birth(seesAll ? ++allocations : 0, intern(here), layout);
            living.put(object, birth);
            History history = awaited.remove(birth.number);
            if (history != null) {
                history.start(object, layout.name());
                history.add(true, birth.site);
                watched.put(object, history);
            }
            if (!seesAll && living.size() >= purgeAt) {
                living.keySet().removeIf(ref -> !Access.isLiveAt(heap.find(ref), ref));
                purgeAt = Math.max(MIN_PURGE, 2 * living.size());
            }
        }
    }

    /** The three sites of a misuse, to end its message with; or nothing, if the object is unknown or long dead. */
    String explain(@Borrowed long object) {
        Death death;
        Birth birth;
        synchronized (this) {
            death = dead.get(object);
            birth = death != null ? death.birth : living.get(object);
        }
        if (birth == null) {
            return "";
        }
        return "\n  " + birth.layout + ", allocation " + birth.number + ", was made by " + birth.site.trace()
                + (death == null
                        ? "\n  is being freed by a call that has not returned"
                        : "\n  was freed by " + death.site.trace())
                + "\n  and is now used by " + Site.here().trace();
    }

    private Site intern(Site site) {
        return sites.computeIfAbsent(site, same -> same);
    }
}
