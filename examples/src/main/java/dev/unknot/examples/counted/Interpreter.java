package dev.unknot.examples.counted;

import dev.unknot.Heap;
import dev.unknot.heap.Borrowed;
import dev.unknot.heap.ContainerType;
import dev.unknot.heap.ObjectType;
import dev.unknot.heap.Owned;
import dev.unknot.heap.RefField;
import dev.unknot.heap.Refs;
import dev.unknot.heap.Stolen;
import dev.unknot.heap.ValueType;
import dev.unknot.rc.AutoCounted;
import dev.unknot.rc.Counting;
import dev.unknot.rc.Mutator;

/**
 * Evaluates {@code (let name value body)}, {@code (fn name body)}, {@code (if test yes no)}, {@code (try body
 * otherwise)}, arithmetic and calls. A {@code let} is in scope in its own value, so a function that it names holds the
 * environment that holds the function: a cycle.
 */
final class Interpreter {
    private final Mutator m;
    private final ContainerType form;
    private final ObjectType environment;
    private final RefField name;
    private final RefField value;
    private final RefField outer;
    private final ObjectType closure;
    private final RefField code;
    private final RefField captured;

    Interpreter(Heap heap, Mutator m) {
        this.m = m;
        form = heap.listType("Form");
        environment =
                heap.type("Environment").ref("name").ref("value").ref("outer").build();
        name = environment.refField("name");
        value = environment.refField("value");
        outer = environment.refField("outer");
        closure = heap.type("Closure").ref("code").ref("captured").build();
        code = closure.refField("code");
        captured = closure.refField("captured");
    }

    @AutoCounted
    long run(String source) {
        Counting.automatic(m);
        return number(new Reader(m, form, source).read(), Refs.NULL);
    }

    @AutoCounted
    private @Owned long evaluate(@Borrowed long expression, @Borrowed long scope) {
        Counting.automatic(m);
        if (Refs.isImmediate(expression)) {
            return expression;
        }
        if (m.typeOf(expression).equals(ValueType.STRING)) {
            return lookUp(expression, scope);
        }
        long head = part(expression, 0);
        String word = m.typeOf(head).equals(ValueType.STRING) ? m.values().stringValue(head) : "";
        switch (word) {
            case "let" -> {
                long inner = bind(part(expression, 1), Refs.NULL, scope);
                m.setStolen(inner, value, evaluate(part(expression, 2), inner));
                return evaluate(part(expression, 3), inner);
            }
            case "fn" -> {
                long function = m.allocate(closure);
                m.set(function, code, expression);
                m.set(function, captured, scope);
                return function;
            }
            case "if" -> {
                return evaluate(part(expression, number(part(expression, 1), scope) != 0 ? 2 : 3), scope);
            }
            case "try" -> {
                try {
                    return evaluate(part(expression, 1), scope);
                } catch (ScriptError e) {
                    return evaluate(part(expression, 2), scope);
                }
            }
            case "+", "-", "*", "/" -> {
                long left = number(part(expression, 1), scope);
                return Refs.immediate(compute(word, left, number(part(expression, 2), scope)));
            }
            default -> {
                return call(evaluate(head, scope), evaluate(part(expression, 1), scope));
            }
        }
    }

    @AutoCounted
    private @Owned long call(@Borrowed long function, @Stolen long argument) {
        Counting.automatic(m);
        if (!m.typeOf(function).equals(closure)) {
            throw new ScriptError("a number is not a function");
        }
        long source = m.peek(function, code);
        return evaluate(part(source, 2), bind(part(source, 1), argument, m.peek(function, captured)));
    }

    @AutoCounted
    private @Owned long bind(@Stolen long variable, @Stolen long content, @Borrowed long scope) {
        Counting.automatic(m);
        long inner = m.allocate(environment);
        m.setStolen(inner, name, variable);
        m.setStolen(inner, value, content);
        m.set(inner, outer, scope);
        return inner;
    }

    /** The walk stores nothing, so it needs no counts until it returns. */
    @AutoCounted
    private @Owned long lookUp(@Borrowed long variable, @Borrowed long scope) {
        Counting.automatic(m);
        for (long at = scope; at != Refs.NULL; at = m.peek(at, outer)) {
            if (m.peek(at, name) == variable && m.peek(at, value) != Refs.NULL) {
                return m.peek(at, value);
            }
        }
        throw new ScriptError(m.values().stringValue(variable) + " is not defined");
    }

    @AutoCounted
    private long number(@Borrowed long expression, @Borrowed long scope) {
        Counting.automatic(m);
        long result = evaluate(expression, scope);
        if (!Refs.isImmediate(result)) {
            throw new ScriptError("a function is not a number");
        }
        return Refs.immediateValue(result);
    }

    @AutoCounted
    private @Owned long part(@Borrowed long expression, int index) {
        Counting.automatic(m);
        if (index >= m.lists().size(expression)) {
            throw new ScriptError("a form is too short");
        }
        return m.lists().get(expression, index);
    }

    private static long compute(String operator, long left, long right) {
        if (operator.equals("/") && right == 0) {
            throw new ScriptError("division by zero");
        }
        return switch (operator) {
            case "+" -> left + right;
            case "-" -> left - right;
            case "*" -> left * right;
            default -> left / right;
        };
    }
}
