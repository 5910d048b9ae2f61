package dev.unknot.rc.internal;

/**
 * An allocation that needs more than a page can give at once.
 *
 * @param bin the kind of page
 * @param bytes the object's size
 * @param meta its second header word
 * @param first the first word after its header
 */
public record Request(int bin, long bytes, long meta, long first) {}
