package dev.unknot.examples.graph;

import java.io.BufferedInputStream;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStream;
import java.io.InputStreamReader;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.util.zip.GZIPInputStream;

/** Opens text as people save it: plain or gzipped, in UTF-16 or any encoding that extends ASCII. */
final class TextFile {
    private TextFile() {}

    /** Bytes outside UTF-16 are read as Latin-1. Names are only compared, and that keeps distinct ones distinct. */
    static BufferedReader open(InputStream file) throws IOException {
        InputStream in = new BufferedInputStream(file);
        if (skip(in, 0x1f, 0x8b)) {
            in.reset();
            in = new BufferedInputStream(new GZIPInputStream(in));
        }
        return new BufferedReader(new InputStreamReader(in, charset(in)));
    }

    /** A line that {@link #open} read, as its author most likely saw it. */
    static String readable(String line) {
        String utf8 = new String(line.getBytes(StandardCharsets.ISO_8859_1), StandardCharsets.UTF_8);
        boolean wasUtf8 = line.chars().allMatch(c -> c < 256) && utf8.indexOf(0xFFFD) < 0;
        String text = (wasUtf8 ? utf8 : line).replaceAll("[\\p{Cc}&&[^\\t]]", "?");
        return text.length() > 80 ? text.substring(0, 80) + "..." : text;
    }

    private static Charset charset(InputStream in) throws IOException {
        if (skip(in, 0xEF, 0xBB, 0xBF)) {
            return StandardCharsets.ISO_8859_1;
        }
        if (skip(in, 0xFF, 0xFE)) {
            return StandardCharsets.UTF_16LE;
        }
        if (skip(in, 0xFE, 0xFF)) {
            return StandardCharsets.UTF_16BE;
        }
        // Without a mark, UTF-16 shows in the zero byte of its first ASCII character.
        in.mark(256);
        byte[] start = in.readNBytes(256);
        in.reset();
        for (int i = 0; i < start.length; i++) {
            if (start[i] == 0) {
                return i % 2 == 0 ? StandardCharsets.UTF_16BE : StandardCharsets.UTF_16LE;
            }
        }
        return StandardCharsets.ISO_8859_1;
    }

    /** Reads past these bytes if they come next. */
    private static boolean skip(InputStream in, int... prefix) throws IOException {
        in.mark(prefix.length);
        for (int expected : prefix) {
            if (in.read() != expected) {
                in.reset();
                return false;
            }
        }
        return true;
    }
}
