package dev.unknot.ownership;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.unknot.Heap;
import dev.unknot.rc.Mutator;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.stream.Stream;
import org.assertj.core.data.Index;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledForJreRange;
import org.junit.jupiter.api.condition.JRE;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.objectweb.asm.ClassReader;
import org.objectweb.asm.tree.ClassNode;
import org.objectweb.asm.tree.MethodInsnNode;
import org.objectweb.asm.tree.MethodNode;

/** Where the counts go. The rig numbers its objects from zero as they are made. */
class PlacingTest {
    private final Rig rig = new Rig();

    @AfterEach
    void nothingIsLeft() {
        assertThat(rig.faults).isEmpty();
        assertThat(rig.leftAlive()).isZero();
        rig.close();
    }

    private static Program program(String body) {
        return new Program(
                "@AutoCounted public static void run(Rig r, Mutator m) { Counting.automatic(m); " + body + "}");
    }

    private List<String> events(String body) throws Throwable {
        rig.start(0, 0);
        Program.call(program(body).place().load(), "run", rig, rig.m);
        return rig.events;
    }

    /** The retains and releases in a method, outside the code for exceptions. */
    private static List<String> counts(String signature, String body) throws ClassNotFoundException {
        Program program = new Program("@AutoCounted static " + signature
                        + " { Counting.automatic(r.m); Mutator m = r.m; " + body + "}")
                .place();
        program.load();
        ClassNode type = new ClassNode();
        new ClassReader(program.bytes()).accept(type, 0);
        MethodNode method = type.methods.get(1);
        return Arrays.stream(method.instructions.toArray())
                .takeWhile(at -> method.tryCatchBlocks.stream().noneMatch(block -> block.handler == at))
                .flatMap(at -> at instanceof MethodInsnNode call ? Stream.of(call.name) : Stream.empty())
                .filter(name -> name.equals("retain") || name.equals("release"))
                .toList();
    }

    @Test
    void eachReferenceGoesAtTheFirstPointWhereItIsDead() throws Throwable {
        assertThat(events("""
                        long a = r.make(), b = r.make(), c = r.make();
                        r.make(); r.say("one");
                        r.use(b); r.say("two");
                        if (r.events.isEmpty()) { r.use(a); } else { r.say("three"); r.use(c); }
                        """)).containsExactly("free 3", "one", "free 1", "two", "free 0", "three", "free 2");
    }

    @Test
    void ownerLivesWhileWhatWasBorrowedFromItIsRead() throws Throwable {
        assertThat(events("""
                        long second = m.peek(r.pair(), r.next);
                        long id = m.getLong(second, r.id);
                        r.say("read " + id);
                        """)).containsExactly("free 0", "free 1", "read 1");
    }

    @Test
    void borrowedValueSurvivesAStoreToItsSlot() throws Throwable {
        assertThat(events("""
                        long first = r.pair(), second = m.peek(first, r.next);
                        m.set(first, r.next, Refs.NULL); r.say("stored"); r.use(second);
                        """)).containsExactly("free 0", "stored", "free 1");
    }

    @Test
    void keepAliveIsAUse() throws Throwable {
        assertThat(events("long a = r.make(); r.say(\"before\"); Counting.keepAlive(a); r.say(\"after\");"))
                .containsExactly("before", "free 0", "after");
    }

    @Test
    void comparedStringsBothLive() throws Throwable {
        assertThat(events("r.say(\"\" + (m.values().intern(\"x\") == m.values().intern(\"x\")));"))
                .containsExactly("true");
    }

    @Test
    void scopesHandlesCursorsAndConstructorsTakePart() throws Throwable {
        assertThat(events("""
                        record Box(int n) { Box(Mutator m, @Stolen long ref, int n) { this(n); m.release(ref); } }
                        long list = m.allocate(r.heap.listType("List"));
                        try (Scope scope = m.scope(); Handle handle = m.handle(r.make())) {
                            m.lists().append(list, scope.own(r.make()));
                            m.lists().appendStolen(list, handle.peek());
                        }
                        long last = Refs.NULL;
                        try (Cursor at = m.lists().cursor(list)) { while (at.next()) { last = at.value(); } }
                        r.say("closed");
                        new Box(m, r.events.isEmpty() ? r.make() : last, 1);
                        """)).containsExactly("free 1", "closed", "free 0");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            @Owned long f(Rig r)                    | long a = r.make(), b = a; r.use(b); return a; |
            void f(Rig r, @Stolen long a)           | r.use(a); r.eat(a); |
            void f(Rig r, @Borrowed long a)         | r.use(a); r.call(); r.use(a); |
            void f(Rig r, @Borrowed long a)         | m.set(a, r.next, m.peek(m.peek(a, r.next), r.next)); |
            void f(Rig r, @Borrowed long a)         | m.setStolen(a, r.next, r.make()); |
            void f(Rig r)                           | r.eat(r.flip() ? Refs.immediate(1) : Refs.NULL); |
            void f(Rig r)                           | long a = r.make(); if (a != Refs.NULL) r.eat(a); |
            @Owned long f(Rig r)                    | long a = 0; while (r.flip()) a = r.mix(a, 0, 0); return a; |
            void f(Rig r, @Borrowed long a)         | while (a != Refs.NULL) a = m.peek(a, r.next); |
            void f(Rig r, @Stolen long a)           | while (r.next != null) a = m.peek(a, r.next); | release
            @Owned long f(Rig r, @Borrowed long a)  | return a; | retain
            void f(Rig r, @Borrowed long a)         | r.eat(a); r.use(a); | retain
            void f(Rig r, @Stolen long a)           | r.eat(a); r.eat(a); | retain
            void f(Rig r, @Stolen long a)           | r.call(); | release
            void f(Rig r, @Borrowed long a)         | r.use(m.peek(a, r.next)); | retain release
            @Owned long f(Rig r)                    | return m.peek(r.pair(), r.next); | retain release
            """)
    void noCountIsAddedThatIsNotNeeded(String signature, String body, String expected) throws Exception {
        assertThat(String.join(" ", counts(signature, body))).isEqualTo(Objects.requireNonNullElse(expected, ""));
    }

    @Test
    void finallyStillRunsWhenAReleaseThrows() throws Throwable {
        for (String last : List.of("r.say(\"last \" + Refs.isObject(a));", "throw r.oops();", "a = 0;")) {
            Class<?> type = program("""
                            long a = m.allocate(r.node);
                            try { r.heap.close(); if (r.next == null) r.use(a); %s } finally { r.say("finally"); }
                            """.formatted(last)).place().load();
            Rig doomed = new Rig();
            assertThatThrownBy(() -> Program.call(type, "run", doomed, doomed.m))
                    .hasMessageContaining("closed");
            assertThat(doomed.events).containsExactly("finally");
        }
    }

    @Test
    void stackOverflowUnwindsThroughEveryFinallyAndFreesNothingEarly() throws Throwable {
        Class<?> type = new Program("""
                        public static int depth;
                        @AutoCounted public static void dive(Mutator m, @Stolen long a) {
                            Counting.automatic(m);
                            depth++;
                            try { dive(m, a); Counting.keepAlive(a); } finally { depth--; }
                        }
                        """).place().load();
        try (Heap plain = Heap.builder().build()) {
            Mutator m = plain.mutator();
            long object = m.allocate(plain.type("Leaf").build());
            assertThatThrownBy(() -> Program.call(type, "dive", m, m.retain(object)))
                    .isInstanceOf(StackOverflowError.class);
            assertThat(type.getField("depth").getInt(null)).isZero();
            assertThat(m.count(object)).isBetween(1L, 1000L);
        }
    }

    @Test
    void methodThatWasNotProcessedFailsBeforeItDoesAnything() throws Exception {
        Class<?> type = program("r.make();").load();
        assertThatThrownBy(() -> Program.call(type, "run", rig, rig.m))
                .isInstanceOf(IllegalStateException.class)
                .hasMessageContainingAll("P.run", "unknot-maven-plugin");
        assertThat(program("").check(false)).singleElement().asString().contains("has no counts yet");
        assertThat(program("r.make();").place().check(true)).isEmpty();
    }

    @Test
    void overridingMethodInheritsItsAnnotationsAndItsBridgeIsLeftAlone() throws Throwable {
        Class<?> type = new Program("""
                        interface Sink<T> { @Owned long take(T r, @Stolen long a); }
                        static class Base { public @Owned long take(Rig r, @Stolen long a) { return a; } }
                        static class Dropper extends Base implements Sink<Rig> {
                            @AutoCounted public long take(Rig r, long a) { Counting.automatic(r.m); return r.make(); }
                        }
                        public static void run(Rig r) { Sink<Rig> sink = new Dropper(); r.eat(sink.take(r, r.make())); }
                        """).place().load();
        Program.call(type, "run", rig);
        assertThat(rig.events).containsExactly("free 0", "free 1");
    }

    @Test
    void classFilesOfJdk25AreRead() {
        byte[] bytes = program("r.make();").bytes();
        bytes[7] = 69;
        assertThat(Program.OWNERSHIP.place(bytes)).isNotEqualTo(bytes).contains(69, Index.atIndex(7));
    }

    @Test
    @EnabledForJreRange(min = JRE.JAVA_21)
    void patternSwitchesAreFollowed() throws Throwable {
        assertThat(events("""
                        record Leaf(int n) {}
                        Object shape = new Leaf(2);
                        long a = r.make();
                        r.eat(switch (shape) { case Leaf(int n) when n > 2 -> a; case Leaf leaf -> r.make();
                                default -> 0; });
                        """)).containsExactly("free 0", "free 1");
    }

    @Test
    void finallyStillRunsWhenTheReleaseOfADisplacedValueThrows() throws Throwable {
        Class<?> type = new Program("""
                        static @Owned long closing(Rig r) { long made = r.make(); r.heap.close(); return made; }
                        @AutoCounted public static void run(Rig r) {
                            Counting.automatic(r.m);
                            long a = r.make();
                            try { synchronized (r) { a = closing(r); } } finally { r.say("finally"); r.use(a); }
                        }
                        """).place().load();
        Rig doomed = new Rig();
        assertThatThrownBy(() -> Program.call(type, "run", doomed)).hasMessageContaining("closed");
        assertThat(doomed.events).containsExactly("finally");
    }

    @Test
    void borrowedResultThatNamesNoOwnerKeepsEveryArgument() throws Throwable {
        assertThat(events("""
                        class Peek { static @Borrowed long of(Rig r, @Borrowed long a) { return r.m.peek(a, r.next); } }
                        r.say("read " + m.getLong(Peek.of(r, r.pair()), r.id));
                        """)).containsExactly("free 0", "free 1", "read 1");
    }
}
