package dev.unknot.ownership;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.Arrays;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class RefusalsTest {
    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            field = a;                               | JVM field. Keep it in a Handle
            owned = a;                               | JVM field. Keep it in a Handle
            (new long[1])[0] = a;                    | JVM array. Use a managed array
            long[] all = {a}; m.values().newTuple(all); | JVM array
            Runnable later = () -> r.use(a);         | A lambda captures a reference. Capture a Handle
            owned = Refs.NULL;                       | JVM field
            java.util.function.LongSupplier s = r::make; | Rig.make moves a count
            n = a + 1;                               | arithmetic
            if (a > Refs.NULL) r.call();             | only with == and !=
            int low = (int) a;                       | arithmetic
            n = Refs.immediate(1) * 2;               | arithmetic
            List.of(a);                              | boxed. Use a Handle
            Long.signum(a);                          | passed to Long.signum as a plain long
            r.say("" + a);                           | Use Refs.toString(ref)
            return a;                                | Mark the method @Owned
            r.use(n);                                | A plain long is used as a reference
            r.use(r.flip() ? a : 42);                | A plain long is used as a reference
            if (a == n) r.call();                    | A plain long is used as a reference
            m.release(a);                            | Remove the call
            r.heap.gc().objects();                   | Gc.objects passes counts in a JVM array
            Counting.automatic(m);                   | one mutator
            Runnable later = () -> r.make();         | leaks
            """)
    void whatCannotBeFollowedIsRefusedWithFileLineAndRemedy(String statement, String remedy) {
        Program program = new Program("""
                static long field; static @Owned long owned;
                @AutoCounted static long f(Rig r, Mutator m, long n) { Counting.automatic(m); long a = r.make();
                if (r.flip()) { %s }
                return n; }
                """.formatted(statement));
        assertThatThrownBy(program::place).isInstanceOfSatisfying(OwnershipException.class, e -> {
            assertThat(e.getMessage()).startsWith("P.java:3: ").contains(remedy);
            assertThat(e.problems())
                    .allMatch(problem -> problem.line() == 3 && problem.file().equals("P.java"));
        });
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            @AutoCounted void f(Rig r) { r.make(); }                                       | its first statement must be
            @AutoCounted void f(Rig r) { r.call(); Counting.automatic(r.m); }              | its first statement must be
            void f(Rig r) { Counting.automatic(r.m); }                                     | marked @AutoCounted
            @AutoCounted @Borrowed long f(Rig r) { Counting.automatic(r.m); return r.make(); } | Make it @Owned
            @AutoCounted void f(Rig r, @Stolen long[] all) { Counting.automatic(r.m); }    | Count it by hand
            @AutoCounted native void f(Rig r);                                             | has no code
            """)
    void wrongDeclarationIsRefused(String member, String remedy) {
        assertThatThrownBy(new Program(member)::place).hasMessageContaining(remedy);
    }

    @Test
    void missingClassIsNamed() {
        byte[] bytes = new Program("@AutoCounted void f(Rig r) { Counting.automatic(r.m); r.make(); }").bytes();
        assertThatThrownBy(() ->
                        Ownership.using(ClassLoader.getPlatformClassLoader()).place(bytes))
                .hasMessageContaining("dev.unknot.ownership.Rig is needed");
    }

    @Test
    void methodThatWouldGrowTooLargeIsNamed() {
        Program program = new Program(
                "@AutoCounted void huge(Rig r) { Counting.automatic(r.m);" + "r.make();".repeat(5000) + "}");
        assertThatThrownBy(program::place).hasMessageContainingAll("huge", "64 KiB");
    }

    @Test
    void bytesThatAreNoClassAreRefused() {
        byte[] cut = Arrays.copyOf(new Program("").bytes(), 30);
        assertThatThrownBy(() -> Program.OWNERSHIP.place(new byte[2])).hasMessageContaining("not a class file");
        assertThatThrownBy(() -> Program.OWNERSHIP.check(cut)).hasMessageContaining("damaged");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            @Borrowed(from = "this") | a
            @Borrowed(from = "a")  | a != 0 ? a : m.peek(b, null)
            """)
    void borrowedResultMustNameItsOwner(String mark, String result) {
        Program program = new Program(
                "@AutoCounted " + mark + " long f(Mutator m, @Borrowed long a, @Borrowed long b) {"
                        + "Counting.automatic(m); return " + result + "; }",
                "-parameters");
        assertThatThrownBy(program::place).hasMessageContaining("does not name");
    }
}
