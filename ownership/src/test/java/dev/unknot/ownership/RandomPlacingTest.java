package dev.unknot.ownership;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

class RandomPlacingTest {
    private static final int METHODS = 60;
    private static final int PATHS = 4;

    static LongStream seeds() {
        return LongStream.range(0, Integer.getInteger("seeds", 4));
    }

    @ParameterizedTest
    @MethodSource("seeds")
    void nothingLeaksOrIsFreedEarlyWhicheverCallThrows(long seed) throws Throwable {
        RandomMethods writer = new RandomMethods(seed);
        List<String> methods = IntStream.range(0, METHODS)
                .mapToObj(i -> writer.method("m" + i))
                .toList();
        Program program = new Program(String.join("", methods)).place();
        Class<?> type = program.load();
        assertThat(Program.OWNERSHIP.place(program.bytes())).isSameAs(program.bytes());

        int failures = 0;
        try (Rig rig = new Rig()) {
            for (int i = 0; i < METHODS; i++) {
                for (int path = 0; path < PATHS; path++) {
                    int calls = run(rig, type, "m" + i, methods.get(i), path, 0);
                    for (int failing = 1; failing <= calls; failing++, failures++) {
                        run(rig, type, "m" + i, methods.get(i), path, failing);
                    }
                }
            }
        }
        assertThat(failures).isGreaterThan(METHODS * PATHS);
    }

    /** Returns the calls made. */
    private static int run(Rig rig, Class<?> type, String name, String source, int path, int failing) throws Throwable {
        rig.start(path, failing);
        long lent = rig.fresh();
        long given = rig.fresh();
        rig.m.setStolen(lent, rig.next, rig.fresh());
        rig.m.setStolen(given, rig.next, rig.fresh());
        try {
            long result = (long) Program.call(type, name, rig, lent, given);
            rig.look(result);
            rig.m.release(result);
        } catch (Rig.Oops expected) {
            rig.say("threw");
        } catch (RuntimeException e) {
            rig.faults.add(e);
        }
        rig.look(lent);
        assertThat(rig.faults)
                .as("path %d, call %d of%n%s", path, failing, source)
                .isEmpty();
        rig.m.release(lent);
        assertThat(rig.leftAlive())
                .as("path %d, call %d of%n%s", path, failing, source)
                .isZero();
        return rig.calls();
    }
}
