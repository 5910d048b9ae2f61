package dev.unknot.rc.internal;

import java.util.Arrays;
import java.util.List;
import java.util.stream.Collectors;

/**
 * Where user code called the library. Equal sites are one object.
 *
 * @param frames from the caller outwards, as far as is useful
 * @param call the library method that it called
 * @param cascade whether the library had gone on to release what a dead object held
 */
public record Site(List<StackTraceElement> frames, String call, boolean cascade) {
    private static final int MAX_FRAMES = 12;
    private static final List<String> LIBRARY = List.of(
            "dev.unknot.rc.",
            "dev.unknot.heap.",
            "dev.unknot.weak.",
            "dev.unknot.finalization.",
            "dev.unknot.collector.",
            "dev.unknot.bridge.",
            "dev.unknot.debug.");
    private static final List<String> PLATFORM = List.of("java.", "jdk.", "org.agrona.");

    static Site here() {
        String call = "";
        boolean cascade = false;
        StackTraceElement[] stack = new Throwable().getStackTrace();
        int caller = 0;
        for (; caller < stack.length; caller++) {
            String type = stack[caller].getClassName();
            if (isIn(LIBRARY, type) || type.equals("dev.unknot.Heap")) {
                call = stack[caller].getMethodName();
                cascade |= call.equals("destroyAll") || call.equals("releaseEdgesOfTrash");
            } else if (!isIn(PLATFORM, type)) {
                break;
            }
        }
        return new Site(
                List.of(Arrays.copyOfRange(stack, caller, Math.min(stack.length, caller + MAX_FRAMES))), call, cascade);
    }

    /** The call and the caller's source line. */
    public String line() {
        return call + (frames.isEmpty() ? " on the heap's own thread" : " at " + frames.get(0));
    }

    /** The same, with the callers below it. */
    public String trace() {
        return line()
                + frames.stream().skip(1).map(frame -> "\n        " + frame).collect(Collectors.joining());
    }

    private static boolean isIn(List<String> packages, String type) {
        for (String prefix : packages) {
            if (type.startsWith(prefix)) {
                return true;
            }
        }
        return false;
    }
}
