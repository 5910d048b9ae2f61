package dev.unknot.ownership;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.function.Supplier;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Writes methods that are counted correctly by hand, then deletes or doubles each release in turn. */
class RandomCheckingTest {
    private static final Pattern RELEASE = Pattern.compile("m\\.release\\(\\w+\\);");

    private SplittableRandom random;
    private int names;

    @ParameterizedTest
    @ValueSource(longs = {1, 2, 3})
    void everyDeletedOrDoubledReleaseIsFound(long seed) {
        random = new SplittableRandom(seed);
        List<String> correct = Stream.generate(() -> "r.call(); " + block(3, List.of(), List.of(), false))
                .limit(60)
                .toList();
        assertThat(program(correct).check(false)).isEmpty();

        List<String> mutants = new ArrayList<>();
        for (String body : correct) {
            RELEASE.matcher(body).results().forEach(release -> {
                mutants.add(body.substring(0, release.start()) + body.substring(release.end()));
                mutants.add(body.substring(0, release.end()) + body.substring(release.start()));
            });
        }
        Set<Integer> reported =
                program(mutants).check(false).stream().map(Problem::line).collect(Collectors.toSet());
        assertThat(mutants).hasSizeGreaterThan(200);
        assertThat(IntStream.range(0, mutants.size())
                        .filter(i -> !reported.contains(i + 1))
                        .mapToObj(mutants::get))
                .isEmpty();
    }

    /** One method on each line. */
    private static Program program(List<String> bodies) {
        return new Program(IntStream.range(0, bodies.size())
                .mapToObj(i -> "void m" + i + "(Rig r, Mutator m, @Borrowed long lent) { " + bodies.get(i) + " }\n")
                .collect(Collectors.joining()));
    }

    /**
     * @param owed the variables that a return must release
     * @param usable those, and the ones that a finally block releases
     * @param catching whether a catch block is around, so that each count needs a finally block
     */
    private String block(int depth, List<String> owed, List<String> usable, boolean catching) {
        return Stream.generate(() -> statement(depth, owed, usable, catching))
                .limit(1 + random.nextInt(2))
                .collect(Collectors.joining(" "));
    }

    private String statement(int depth, List<String> owed, List<String> usable, boolean catching) {
        String any = usable.isEmpty() ? "lent" : usable.get(random.nextInt(usable.size()));
        String name = "v" + names++;
        String source = List.of("r.make()", "m.get(" + any + ", r.next)", "m.retain(" + any + ")")
                .get(random.nextInt(3));
        Supplier<String> inner = () -> block(depth - 1, owed, usable, catching);
        int choice = random.nextInt(depth == 0 ? 3 : 11);
        return switch (catching && choice > 7 ? 7 : choice) {
            case 0 -> "r.use(" + any + ");";
            case 1 ->
                "{ long %s = %s; m.release(%s); %3$s = %1$s; }"
                        .formatted(name, "m.get(" + any + ", r.next)", any)
                        .replace("m.release(lent); lent = " + name, "r.eat(" + name + ")");
            case 2 ->
                "if (r.flip()) { "
                        + owed.stream().map(each -> "m.release(" + each + "); ").collect(Collectors.joining())
                        + (catching || random.nextBoolean() ? "return; }" : "throw new Error(); }");
            case 3 -> "if (r.flip()) { " + inner.get() + " } else { " + inner.get() + " }";
            case 4 -> "while (r.flip()) { " + inner.get() + " }";
            case 5 -> "switch (r.pick(3)) { case 0: " + inner.get() + " case 1: " + inner.get() + " }";
            case 6 ->
                "try { r.call(); " + block(depth - 1, owed, usable, true) + " } catch (Rig.Oops " + name + ") { "
                        + inner.get() + " }";
            case 7 ->
                "{ long %s = %s; try { r.call(); %s } finally { m.release(%1$s); } }"
                        .formatted(name, source, block(depth - 1, owed, with(usable, name), catching));
            default ->
                "{ long %s = %s; %s m.release(%1$s); }"
                        .formatted(name, source, block(depth - 1, with(owed, name), with(usable, name), false));
        };
    }

    private static List<String> with(List<String> names, String another) {
        return Stream.concat(names.stream(), Stream.of(another)).toList();
    }
}
