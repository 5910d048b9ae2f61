package dev.unknot.ownership.internal;

import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.tree.MethodInsnNode;

/** What a call can do to references that it was not given. */
enum Effect {
    /** Nothing, and it looks only at its arguments' bits, so they need not be alive. */
    BITS,
    /** Nothing. */
    READS,
    /** It may free any, but only once it has done with its arguments. */
    STORES,
    /** It may free any, at any time. Allocating is such a call, for it may run finalizers. */
    UNKNOWN;

    private static final Map<String, Effect> KNOWN = new HashMap<>();

    static {
        know(Names.REFS, BITS, "immediate immediateValue isImmediate isObject toString");
        know(Names.COUNTING, READS, "automatic keepAlive");
        know(Names.MUTATOR, BITS, "isLive");
        know(Names.MUTATOR, READS, "values lists dicts sets retain count isShared typeOf length get peek");
        know(Names.MUTATOR, READS, "getInt getLong getDouble setInt setLong setDouble");
        know(Names.MUTATOR, STORES, "release set setStolen swap compareAndSet");
        know("dev/unknot/rc/Values", READS, "longValue doubleValue stringValue bytesValue length get peek equal hash");
        know("dev/unknot/rc/Containers", READS, "size");
        know("dev/unknot/rc/Lists", READS, "size get");
        know("dev/unknot/rc/Dicts", READS, "size get contains");
        know("dev/unknot/rc/Sets", READS, "size contains");
        know("dev/unknot/rc/Handle", READS, "peek");
        know("dev/unknot/rc/Cursor", READS, "key value");
        know("dev/unknot/heap/ObjectType", READS, "refField intField longField doubleField");
    }

    static Effect of(MethodInsnNode call) {
        return call.owner.equals("java/lang/Math") ? READS : KNOWN.getOrDefault(call.owner + "." + call.name, UNKNOWN);
    }

    /** Of any other instruction. Leaving a monitor lets other threads store. */
    static Effect of(int opcode) {
        return opcode == Opcodes.INVOKEDYNAMIC ? UNKNOWN : opcode == Opcodes.MONITOREXIT ? STORES : READS;
    }

    boolean mayFree() {
        return this == STORES || this == UNKNOWN;
    }

    private static void know(String owner, Effect effect, String methods) {
        Arrays.stream(methods.split(" ")).forEach(method -> KNOWN.put(owner + "." + method, effect));
    }
}
