package dev.unknot.ownership.internal;

import org.jspecify.annotations.Nullable;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.tree.FieldInsnNode;

/** Enters one step in the {@link Books} of a path, and reports what does not add up. */
final class Auditor {
    /** Past this a loop is retaining, and the books would never repeat. */
    private static final int MAX_COUNTS = 8;

    private final Report report;
    private final Classes classes;

    Auditor(Subject subject) {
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
            if (account != null) {
                account.untrack();
            }
        }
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
                    step, step.opcode() == Opcodes.ICONST_0 ? Account.Backing.FALSE : Account.Backing.TRUE, 0);
        }
        if (value.kind == Value.Kind.OWNED) {
            return new Account(step, Account.Backing.NOTHING, 1);
        }
        // Whether a method takes over a field's count depends on what becomes of the field.
        if (!value.isCounted()
                || (step.instruction instanceof FieldInsnNode field
                        && classes.field(field.owner, field.name).result() == Mark.OWNED)) {
            return null;
        }
        Account loan = new Account(step, Account.Backing.LENT, 0);
        loan.lender = value.lenders.size() == 1 ? books.of(value.lenders.get(0)) : null;
        return loan;
    }

    void leaked(Account account, int line, boolean byException) {
        report.add(
                line,
                account.subject()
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
                                    + ". Retain it before that.";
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

    private static String howItEnded(Account account) {
        return (account.backing == Account.Backing.WITHDRAWN ? "its owner's" : "its") + " release at line "
                + account.ended;
    }

    /** One mistake gets one report. */
    private void fault(Step step, Account account, String what) {
        report.add(step.line, account.subject() + what);
        account.untrack();
    }
}
