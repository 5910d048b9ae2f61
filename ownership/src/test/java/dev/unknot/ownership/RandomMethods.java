package dev.unknot.ownership;

import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** Writes methods that move references about at random, with no retain or release. */
final class RandomMethods {
    private static final List<String> VARIABLES = List.of("a", "b", "c", "lent", "given");

    private final SplittableRandom random;
    private int names;

    RandomMethods(long seed) {
        random = new SplittableRandom(seed);
    }

    String method(String name) {
        return "@AutoCounted public static @Owned long " + name + "(Rig r, @Borrowed long lent, @Stolen long given) {\n"
                + "Counting.automatic(r.m); Mutator m = r.m; long a = 0, b = given, c = Refs.immediate(1);\n"
                + block(3, false) + block(2, false) + "return " + expression(1) + ";\n}\n";
    }

    private String block(int depth, boolean inLoop) {
        return IntStream.range(0, 1 + random.nextInt(3))
                .mapToObj(
                        i -> (depth > 0 && random.nextBoolean() ? compound(depth - 1, inLoop) : simple(inLoop)) + "\n")
                .collect(Collectors.joining());
    }

    private String compound(int depth, boolean inLoop) {
        String name = "v" + names++;
        return switch (random.nextInt(10)) {
            case 0 -> "if (" + condition() + ") {" + block(depth, inLoop) + "}";
            case 1 -> "if (" + condition() + ") {" + block(depth, inLoop) + "} else {" + block(depth, inLoop) + "}";
            case 2 -> "for (int %1$s = r.pick(4); %1$s > 0; %1$s--) {".formatted(name) + block(depth, true) + "}";
            case 3 -> "do {" + block(depth, true) + "} while (r.pick(3) == 0);";
            case 4 ->
                "switch (r.pick(4)) { case 0: " + block(depth, inLoop) + "case 1: " + block(depth, inLoop)
                        + "break; case " + (random.nextBoolean() ? 2 : 1000) + ": default: " + block(depth, inLoop)
                        + "}";
            case 5 -> "try {" + block(depth, inLoop) + "} catch (Rig.Oops " + name + ") {" + block(depth, inLoop) + "}";
            case 6 -> "try {" + block(depth, inLoop) + "} finally {" + block(0, inLoop) + "}";
            case 7 ->
                "try {" + block(depth, inLoop) + "} catch (Rig.Worse " + name + ") {" + block(depth, inLoop)
                        + "} finally {" + block(0, inLoop) + "}";
            case 8 -> "synchronized (r) {" + block(depth, inLoop) + "}";
            default ->
                "for (int %1$s = 0; %1$s < 3 && Refs.isObject(%2$s); %1$s++) { %2$s = m.peek(%2$s, r.next); }"
                        .formatted(name, variable());
        };
    }

    private String simple(boolean inLoop) {
        String one = variable();
        return switch (random.nextInt(16)) {
            case 0, 1 -> "r.use(" + expression(2) + ");";
            case 2 -> "r.eat(" + expression(2) + ");";
            case 3 -> "r.call();";
            case 4 -> "if (" + condition() + ") return " + expression(1) + ";";
            case 5 ->
                "if (r.pick(4) == 0) " + (inLoop ? random.nextBoolean() ? "break;" : "continue;" : "throw r.oops();");
            case 6 ->
                "if (Refs.isObject(%s)) m.%s(%1$s, r.next, %s);"
                        .formatted(one, random.nextBoolean() ? "set" : "setStolen", expression(1));
            case 7 -> "if (Refs.isObject(%s)) m.getLong(%1$s, r.id);".formatted(one);
            case 8 -> "{ long kept = %s; %1$s = %s; %2$s = kept; }".formatted(one, variable());
            case 9 -> "m.values().newTuple(" + expression(1) + ", " + expression(1) + ");";
            default -> one + " = " + expression(2) + ";";
        };
    }

    private String expression(int depth) {
        return switch (random.nextInt(depth == 0 ? 9 : 13)) {
            case 0 -> "r.make()";
            case 1 -> "r.pair()";
            case 2 -> random.nextBoolean() ? "Refs.NULL" : "Refs.immediate(7)";
            case 3, 4 ->
                "(Refs.isObject(%s) ? m.%s(%1$s, r.next) : 0)"
                        .formatted(variable(), random.nextInt(4) == 0 ? "get" : "peek");
            case 9 -> "r.mix(%s, %s, %s)".formatted(expression(0), expression(depth - 1), expression(0));
            case 10 -> "r.nextOf(%s, %s)".formatted(expression(0), expression(depth - 1));
            case 11 -> "(%s ? %s : %s)".formatted(condition(), expression(depth - 1), expression(depth - 1));
            case 12 -> "(" + variable() + " = " + expression(depth - 1) + ")";
            default -> variable();
        };
    }

    private String condition() {
        return switch (random.nextInt(6)) {
            case 0 -> variable() + " != Refs.NULL";
            case 1 -> variable() + " == " + variable();
            case 2 -> "Refs.isImmediate(" + variable() + ")";
            default -> "r.flip()";
        };
    }

    private String variable() {
        return VARIABLES.get(random.nextInt(VARIABLES.size()));
    }
}
