package dev.unknot.ownership.internal;

import java.util.List;
import org.jspecify.annotations.Nullable;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.tree.FieldInsnNode;
import org.objectweb.asm.tree.InvokeDynamicInsnNode;
import org.objectweb.asm.tree.MethodInsnNode;
import org.objectweb.asm.tree.ParameterNode;

/** Enters one step in the {@link Books} of a path, and reports what does not add up. */
final class Auditor {
    /** Past this a loop is retaining, and the books would never repeat. */
    private static final int MAX_COUNTS = 8;

    private final Report report;
    private final Classes classes;

    private final Flow flow;
    private final boolean isLambda;

    Auditor(Flow flow, Subject subject) {
        this.flow = flow;
        isLambda = (flow.method().access & Opcodes.ACC_SYNTHETIC) != 0;
        report = subject.report;
        classes = subject.classes;
    }

    /** All that happens whether the step returns or throws. */
    void enterOperands(Step step, Books books) {
        if (step.opcode() != Opcodes.LCMP) {
            step.borrowed.forEach(value -> use(step, books.of(value)));
        }
        step.stolen.forEach(value -> take(step, books.of(value), books));
        for (Value value : step.calls(Names.MUTATOR, "makeImmortal") ? step.borrowed : step.lost) {
            Account account = books.of(value);
            if (account != null && step.returns() && account.counts > 0 && !isLambda) {
                fault(step, account, " is returned as a plain long, with its count. Mark the method @Owned.");
            } else if (account != null && !onlyPrints(step)) {
                account.untrack();
            }
        }
    }

    private static boolean onlyPrints(Step step) {
        return step.calls("java/io/PrintStream", "println")
                || (step.instruction instanceof InvokeDynamicInsnNode site
                        && site.bsm.getOwner().equals("java/lang/invoke/StringConcatFactory"));
    }

    void enterResult(Step step, Books books) {
        if (step.result == null) {
            return;
        }
        // It would have thrown for an object.
        Account unboxed = step.calls(Names.REFS, "immediateValue") ? books.of(step.operands.get(0)) : null;
        if (unboxed != null) {
            unboxed.untrack();
        }
        if (step.calls(Names.MUTATOR, "retain")) {
            Account account = books.of(step.borrowed.get(0));
            if (account != null && account.isTracked() && ++account.counts > MAX_COUNTS) {
                account.untrack();
            }
            books.put(step.result, account);
        } else {
            books.put(step.result, open(step, step.result, books));
        }
    }

    @Nullable
    Account open(Step step, Value value, Books books) {
        if (step.opcode() == Opcodes.ICONST_0 || step.opcode() == Opcodes.ICONST_1) {
            return new Account(
                    value, step.opcode() == Opcodes.ICONST_0 ? Account.Backing.FALSE : Account.Backing.TRUE, 0);
        }
        if (value.kind == Value.Kind.OWNED) {
            return new Account(value, Account.Backing.NOTHING, 1);
        }
        // Whether a method takes over a field's count depends on what becomes of the field.
        if (!value.isCounted()
                || (step.instruction instanceof FieldInsnNode field
                        && classes.field(field.owner, field.name).result() == Mark.OWNED)) {
            return null;
        }
        Account loan = new Account(value, Account.Backing.LENT, 0);
        loan.lender = value.lendersNamed && !value.lenders.isEmpty() ? books.of(value.lenders.get(0)) : null;
        return loan;
    }

    void leaked(Account account, int line, boolean byException) {
        report.add(
                line,
                describe(account.value)
                        + (byException ? " leaks if this throws." : " leaks: a path from here loses its count.")
                        + " Release it, or give it to a Scope.");
    }

    private void use(Step step, @Nullable Account account) {
        if (account != null && account.isDead()) {
            fault(step, account, " is used after " + howItEnded(account) + ". Release later.");
        }
    }

    private void take(Step step, @Nullable Account account, Books books) {
        if (account == null || !account.isTracked()) {
            return;
        }
        boolean release = step.calls(Names.MUTATOR, "release");
        String verb = release ? "released" : step.returns() ? "returned as owned" : "given away";
        if (account.counts == 0) {
            fault(
                    step,
                    account,
                    switch (account.backing) {
                        case NOTHING ->
                            release
                                    ? " is released twice, first at line " + account.ended + ". Remove one release."
                                    : " is " + verb + " after " + howItEnded(account) + ". Remove that release.";
                        case GIVEN ->
                            " is " + verb + ", but its count was given away at line " + account.ended
                                    + (release ? ". Remove the release." : ". Retain it before that.");
                        default ->
                            " is borrowed, but " + verb + ". " + (release ? "Remove the release." : "Retain it first.");
                    });
            return;
        }
        account.counts--;
        if (account.backing == Account.Backing.NOTHING || account.backing == Account.Backing.GIVEN) {
            account.ended = step.line;
        }
        if (!release && account.backing != Account.Backing.LENT) {
            account.backing = Account.Backing.GIVEN;
            account.ended = step.line;
        }
        if (account.isDead()) {
            books.withdrawLoansOf(account);
        }
    }

    private String describe(Value value) {
        Step origin = value.origin;
        if (origin.instruction instanceof MethodInsnNode call) {
            return "The result of " + Names.of(call.owner, call.name) + " at line " + origin.line;
        }
        if (origin.instruction instanceof FieldInsnNode field) {
            return "The value of " + Names.of(field.owner, field.name) + " at line " + origin.line;
        }
        int index = flow.parameters().indexOf(value);
        List<ParameterNode> named = flow.method().parameters;
        return "Parameter " + (named == null || named.get(index).name == null ? index + 1 : named.get(index).name);
    }

    private static String howItEnded(Account account) {
        return (account.backing == Account.Backing.WITHDRAWN ? "its owner's" : "its") + " release at line "
                + account.ended;
    }

    /** One mistake gets one report. */
    private void fault(Step step, Account account, String what) {
        report.add(step.line, describe(account.value) + what);
        account.untrack();
    }
}
