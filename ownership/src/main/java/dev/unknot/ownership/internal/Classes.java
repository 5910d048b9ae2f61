package dev.unknot.ownership.internal;

import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Function;
import java.util.stream.StreamSupport;
import org.jspecify.annotations.Nullable;
import org.objectweb.asm.ClassReader;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.tree.ClassNode;
import org.objectweb.asm.tree.MethodInsnNode;
import org.objectweb.asm.tree.MethodNode;

/** The declarations of other classes, from their class files. */
public final class Classes {
    private static final String OBJECT = "java/lang/Object";

    private final Function<String, byte @Nullable []> files;
    private final Map<String, ClassNode> known;
    private final @Nullable ClassNode first;

    public Classes(Function<String, byte @Nullable []> files) {
        this(files, new ConcurrentHashMap<>(), null);
    }

    private Classes(
            Function<String, byte @Nullable []> files, Map<String, ClassNode> known, @Nullable ClassNode first) {
        this.files = files;
        this.known = known;
        this.first = first;
    }

    /** The same, where this class stands for any other of its name. */
    Classes with(ClassNode type) {
        return new Classes(files, known, type);
    }

    /** Where a method has no annotation of its own, it has that of a method that it overrides. */
    Contract method(String owner, String name, String descriptor) {
        Contract merged = null;
        Set<String> descriptors = new HashSet<>(Set.of(descriptor));
        for (ClassNode type : owner.startsWith("[") ? List.<ClassNode>of() : withParents(owner)) {
            for (MethodNode method : type.methods) {
                if (method.name.equals(name) && bridgesTo(method, descriptors)) {
                    descriptors.add(method.desc);
                } else if (method.name.equals(name) && descriptors.contains(method.desc)) {
                    Contract contract = Contract.of(type, method);
                    if ((method.access & (Opcodes.ACC_PRIVATE | Opcodes.ACC_STATIC)) == 0 && !name.equals("<init>")) {
                        merged = merged == null
                                ? contract
                                : merged.overriding(contract, Names.of(owner, name), Names.of(type.name, name));
                    } else if (merged == null) {
                        return contract;
                    }
                }
            }
        }
        return merged == null ? Contract.NONE : merged;
    }

    Contract field(String owner, String name) {
        return withParents(owner).stream()
                .flatMap(type -> type.fields.stream())
                .filter(field -> field.name.equals(name))
                .findFirst()
                .map(Contract::of)
                .orElse(Contract.NONE);
    }

    boolean isSubclass(String type, String parent) {
        for (String at = type; at != null; at = get(at).superName) {
            if (at.equals(parent)) {
                return true;
            }
        }
        return false;
    }

    /** For the verifier, which takes any object for any interface. */
    String commonSuperclass(String one, String other) {
        String at = one;
        while (!at.equals(OBJECT) && !isSubclass(other, at)) {
            at = get(at).superName;
        }
        return at;
    }

    /** A method that overrides a generic one has another descriptor, and a bridge with the old. */
    private static boolean bridgesTo(MethodNode method, Set<String> descriptors) {
        return (method.access & Opcodes.ACC_BRIDGE) != 0
                && !descriptors.contains(method.desc)
                && StreamSupport.stream(method.instructions.spliterator(), false)
                        .anyMatch(at -> at instanceof MethodInsnNode call && descriptors.contains(call.desc));
    }

    /** Superclasses first, as the JVM looks. */
    private List<ClassNode> withParents(String name) {
        List<ClassNode> found = new ArrayList<>();
        for (String at = name; at != null; at = get(at).superName) {
            found.add(get(at));
        }
        for (int i = 0; i < found.size(); i++) {
            found.get(i).interfaces.stream()
                    .map(this::get)
                    .filter(parent -> !found.contains(parent))
                    .forEach(found::add);
        }
        return found;
    }

    private ClassNode get(String name) {
        return first != null && first.name.equals(name) ? first : known.computeIfAbsent(name, this::read);
    }

    private ClassNode read(String name) {
        byte[] file = files.apply(name);
        if (file == null) {
            throw new Unfollowable(
                    "The class file of " + name.replace('/', '.') + " is needed here. Put it on the class path.");
        }
        ClassNode type = new ClassNode();
        new ClassReader(file).accept(type, ClassReader.SKIP_FRAMES);
        type.methods.stream()
                .filter(method -> (method.access & Opcodes.ACC_BRIDGE) == 0)
                .forEach(method -> method.instructions.clear());
        return type;
    }
}
