package dev.unknot.ownership;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class CheckingTest {
    private static Program program(String body) {
        return new Program("""
                static @Owned long owned; static final @Borrowed long LENT = Refs.immediate(1);
                static @Owned long f(Rig r, Mutator m, @Borrowed long lent, boolean flag) throws Exception { \
                long a = r.make();
                %s
                return Refs.NULL; }
                """.formatted(body));
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            r.use(a);                                                      | The result of Rig.make at line 2 leaks
            r.say("" + a);                                                 | leaks
            if (flag) m.release(a);                                        | leaks
            if (flag) throw r.oops(); m.release(a);                        | leaks
            if (flag) a = r.make(); m.release(a);                          | leaks
            m.retain(lent); m.release(a);                                  | Parameter 3 leaks
            try { r.call(); m.release(a); } catch (Rig.Oops e) { }         | leaks if this throws
            m.release(a); r.use(a);                                        | is used after its release at line 3
            long b = a; m.release(b); m.getLong(a, r.id);                  | is used after its release
            long b = m.peek(a, r.next); m.release(a); r.use(b);            | is used after its owner's release
            m.release(a); r.eat(m.values().newTuple(a));                   | is used after its release
            m.release(a); if (flag) return a;                              | is returned as owned after its release
            m.release(a); if (flag) m.release(a);                          | is released twice, first at line 3
            r.eat(a); m.release(a);                                        | its count was given away at line 3
            m.release(a); m.release(lent);                                 | Parameter 3 is borrowed, but released
            m.release(m.peek(a, r.next)); m.release(a);                    | peek at line 3 is borrowed, but released
            m.release(a); m.release(LENT);                                 | P.LENT at line 3 is borrowed
            m.setStolen(a, r.next, lent); m.release(a);                    | is borrowed, but given away
            m.release(a); if (flag) return lent;                           | is borrowed, but returned as owned
            m.release(a); r.heap.finalization().setFinalizer(r.node, (by, it) -> by.release(it)); | is borrowed
            """)
    void faultIsReportedWithFileAndLine(String body, String message) {
        assertThat(program(body).check(false))
                .singleElement()
                .asString()
                .startsWith("P.java:3: ")
                .contains(message);
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "if (a != Refs.NULL) m.release(a);",
                "if (!Refs.isImmediate(a)) m.release(a);",
                "if (flag) m.release(a); r.call(); if (!flag) r.eat(a);",
                "boolean ok = false; try { r.call(); ok = true; } finally { if (!ok) m.release(a); } r.eat(a);",
                "m.retain(a); m.release(a); r.use(a); m.release(a);",
                "long b = m.retain(m.peek(a, r.next)); m.release(a); r.eat(b);",
                "m.setStolen(lent, r.next, a); r.use(a);",
                "try (Scope scope = m.scope()) { r.call(); scope.own(a); r.use(a); }",
                "while (flag) { long b = m.get(a, r.next); m.release(a); a = b; } m.release(a);",
                "m.release(owned); owned = a;",
                "new ArrayList<Long>().add(a);",
                "new Thread(() -> m.release(a)).start();",
                "m.makeImmortal(a);",
                "assert flag; m.release(a);",
                "enum E { X } r.pick(switch (E.X) { case X -> 1; }); m.release(a);",
                "class K { K(Rig r, @Stolen long b) { if (flag) r.call(); r.eat(b); } } new K(r, a);",
                "r.pick((int) Refs.immediateValue(a));",
                "try (Rig c = r) { r.call(); m.release(a); Thread.sleep(0); } catch (InterruptedException e) { }",
                "m.release(a); r.say(m.isLive(a) + Refs.toString(a));",
                "try { if (flag) throw new Exception(); } catch (Exception e) { r.say(\"\"); } m.release(a);",
                "try { r.call(); m.release(a); Thread.sleep(0); } catch (InterruptedException e) { r.call(); }"
            })
    void soundCodeRaisesNoAlarm(String body) {
        assertThat(program(body).check(false)).isEmpty();
    }

    @Test
    void strictCheckingReckonsWithEveryCallThrowing() {
        Program careless = program("r.call(); m.release(a);");
        assertThat(careless.check(false)).isEmpty();
        assertThat(careless.check(true)).singleElement().asString().contains("P.java:3", "leaks if this throws");
        assertThat(program("m.count(lent); m.release(a);").check(true)).hasSize(1);
        assertThat(program("try { r.call(); } finally { m.release(a); }").check(true))
                .isEmpty();
    }

    @Test
    void stolenParameterMustBeConsumedAlsoInAConstructor() {
        assertThat(new Program("class Inner { Inner(int n, @Stolen long a) {} }").check(false))
                .singleElement()
                .asString()
                .contains("Parameter 3 leaks");
    }

    @Test
    void methodCanOptOutWithItsLambdas() {
        assertThat(new Program("@CountsNotChecked void f(Rig r) { r.make(); Runnable later = () -> r.make(); }")
                        .check(true))
                .isEmpty();
    }

    @Test
    void manyIndependentBranchesAreQuick() {
        assertThat(program("if (r.flip()) r.use(a); else r.eat(m.retain(a));".repeat(300) + "m.release(a);")
                        .check(false))
                .isEmpty();
    }

    @Test
    void overrideHasItsParentsAnnotationsAndMayNotContradictThem() {
        String sink = "interface Sink<T> { void take(T t, @Stolen long a); } ";
        assertThat(new Program(sink + "class A implements Sink<Rig> { public void take(Rig r, long a) {} }")
                        .check(false))
                .singleElement()
                .asString()
                .contains("Parameter 2 leaks");
        assertThat(new Program(sink + "class A implements Sink<Rig> { public void take(Rig r, @Borrowed long a) {} }")
                        .check(false))
                .singleElement()
                .asString()
                .contains("P.A.take differ from those of P.Sink.take");
        assertThat(new Program(sink + "Sink<Rig> good = Rig::eat, bad = Rig::use;").check(false))
                .singleElement()
                .asString()
                .contains("Rig.use differ");
    }

    @Test
    void countMayNotLeaveAsAPlainLong() {
        assertThat(new Program("long f(Rig r) { return r.make(); }").check(false))
                .singleElement()
                .asString()
                .contains("Mark the method @Owned");
    }
}
