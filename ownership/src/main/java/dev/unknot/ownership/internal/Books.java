package dev.unknot.ownership.internal;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Collection;
import java.util.Collections;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.SortedMap;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/** The accounts of one path through a method. Values that are the same object on that path share one. */
final class Books {
    /** Whether an exception that the method did not throw itself is on its way through. */
    boolean unwinding;
    /** While a {@code finally} block runs for a call's exception: the checked types that the call declares. */
    @Nullable
    List<String> inFlight;
    /** A leak on that way. It counts only if the method catches the exception. */
    @Nullable
    Account leakedInUnwinding;

    private final SortedMap<Integer, Account> byValue = new TreeMap<>();

    @Nullable
    Account of(Value value) {
        return byValue.get(value.id);
    }

    void put(Value value, @Nullable Account account) {
        byValue.compute(value.id, (id, old) -> account);
    }

    Collection<Account> accounts() {
        return new LinkedHashSet<>(byValue.values());
    }

    Books copy() {
        Books copy = new Books();
        copy.unwinding = unwinding;
        copy.inFlight = inFlight;
        copy.leakedInUnwinding = leakedInUnwinding;
        Map<Account, Account> copies = new HashMap<>();
        for (Account account : accounts()) {
            Account twin = new Account(account.value, account.backing, account.counts);
            twin.ended = account.ended;
            copies.put(account, twin);
        }
        copies.forEach((account, twin) -> twin.lender = copies.get(account.lender));
        byValue.forEach((id, account) -> copy.byValue.put(id, copies.get(account)));
        return copy;
    }

    /** Gives the joins their inputs, and forgets what is no longer live. Returns the accounts left unnamed. */
    List<Account> cross(Edge edge, BitSet live) {
        Set<Account> gone = new LinkedHashSet<>(byValue.values());
        Map<Value, @Nullable Account> inputs = new HashMap<>();
        edge.to.joins.forEach(join -> inputs.put(join, of(edge.source(join))));
        inputs.forEach(this::put);
        byValue.entrySet()
                .removeIf(entry -> !live.get(entry.getKey()) || entry.getValue().backing == Account.Backing.UNTRACKED);
        byValue.values().forEach(gone::remove);
        for (Account account : byValue.values()) {
            while (account.lender != null && gone.contains(account.lender)) {
                account.lender = account.lender.counts > 0 ? null : account.lender.lender;
            }
        }
        return List.copyOf(gone);
    }

    /** Once an object may have been freed, so may all that was borrowed from it. */
    void withdrawLoansOf(Account dead) {
        for (Account account : accounts()) {
            if (account.lender == dead && account.backing == Account.Backing.LENT) {
                account.backing = Account.Backing.WITHDRAWN;
                account.ended = dead.ended;
                if (account.counts == 0) {
                    withdrawLoansOf(account);
                }
            }
        }
    }

    void forgetFlags() {
        byValue.values().removeIf(account -> !account.isTracked());
    }

    /** Equal for two paths that can only go wrong in the same places. */
    List<Object> summary() {
        List<Account> numbered = List.copyOf(accounts());
        List<Object> summary = new ArrayList<>(Arrays.asList(unwinding, inFlight, leakedInUnwinding == null));
        byValue.forEach((id, account) -> Collections.addAll(
                summary,
                id,
                numbered.indexOf(account),
                account.backing,
                account.counts,
                account.lender == null ? -1 : numbered.indexOf(account.lender)));
        return summary;
    }
}
