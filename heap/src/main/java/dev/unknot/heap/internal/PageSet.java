package dev.unknot.heap.internal;

import java.util.Arrays;

/**
 * The slots that may hold objects of one generation: a list of pages, and a bitmap in each. A free leaves its bit set,
 * so readers check each header.
 *
 * <pre>
 * a page has a bit set  =&gt;  it is listed
 * </pre>
 */
public final class PageSet {
    private final int listed;
    private final int bitmap;
    private long[] pages = new long[64];
    private int size;

    PageSet(int index) {
        listed = Page.LISTED + index * Integer.BYTES;
        bitmap = Page.BITMAPS + index * Page.BITMAP_BYTES;
    }

    /** By the one thread that allocates in the page, or with the world stopped. Changes nothing if it throws. */
    public void add(long page, int slot) {
        long address = page + bitmap + ((slot >>> 6) << 3);
        long bits = Memory.getLong(address);
        if (bits == 0 && !contains(page)) {
            list(page);
        }
        Memory.putLong(address, bits | (1L << slot));
    }

    /** World stopped, with room reserved. */
    public void addAll(PageSet other) {
        for (int i = 0; i < other.size; i++) {
            long page = other.pages[i];
            if (!contains(page)) {
                list(page);
            }
            for (int offset = 0; offset < Page.BITMAP_BYTES; offset += Long.BYTES) {
                long address = page + bitmap + offset;
                Memory.putLong(address, Memory.getLong(address) | Memory.getLong(page + other.bitmap + offset));
            }
        }
    }

    /** The bits for slots {@code 64 * index} and up. */
    public long bits(long page, int index) {
        return Memory.getLong(page + bitmap + (long) index * Long.BYTES);
    }

    public boolean contains(long page) {
        return Memory.getInt(page + listed) != 0;
    }

    /** World stopped. */
    public int size() {
        return size;
    }

    /** World stopped. */
    public long page(int index) {
        return pages[index];
    }

    /** World stopped. */
    public void clear() {
        for (int i = 0; i < size; i++) {
            Memory.putInt(pages[i] + listed, 0);
            Memory.zero(pages[i] + bitmap, Page.BITMAP_BYTES);
        }
        size = 0;
    }

    /** Makes sure that so many more pages can be listed without allocating. */
    public synchronized void reserve(int more) {
        if (size + more > pages.length) {
            pages = Arrays.copyOf(pages, Math.max(size + more, 2 * size));
        }
    }

    /** World stopped: forgets pages that the table no longer has, before their memory is reused. */
    void retainMapped(PageTable table) {
        int kept = 0;
        for (int i = 0; i < size; i++) {
            if (table.page(Page.number(pages[i])) == pages[i]) {
                pages[kept++] = pages[i];
            }
        }
        size = kept;
    }

    private synchronized void list(long page) {
        reserve(1);
        pages[size++] = page;
        Memory.putInt(page + listed, 1);
    }
}
