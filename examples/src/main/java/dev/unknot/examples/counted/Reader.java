package dev.unknot.examples.counted;

import dev.unknot.heap.ContainerType;
import dev.unknot.heap.Owned;
import dev.unknot.heap.Refs;
import dev.unknot.rc.AutoCounted;
import dev.unknot.rc.Counting;
import dev.unknot.rc.Mutator;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/** Reads {@code (f 1 x)} into managed objects: a list, of immediates and interned names. */
final class Reader {
    private final Mutator m;
    private final ContainerType form;
    private final Deque<String> tokens;

    Reader(Mutator m, ContainerType form, String source) {
        this.m = m;
        this.form = form;
        tokens = Pattern.compile("[()]|[^\\s()]+")
                .matcher(source)
                .results()
                .map(MatchResult::group)
                .collect(Collectors.toCollection(ArrayDeque::new));
    }

    @AutoCounted
    @Owned
    long read() {
        Counting.automatic(m);
        String token = tokens.poll();
        if (token == null || token.equals(")")) {
            throw new ScriptError("unbalanced brackets");
        }
        if (!token.equals("(")) {
            return token.matches("-?\\d{1,18}")
                    ? Refs.immediate(Long.parseLong(token))
                    : m.values().intern(token);
        }
        long list = m.allocate(form);
        while (!")".equals(tokens.peek())) {
            m.lists().appendStolen(list, read());
        }
        tokens.remove();
        return list;
    }
}
