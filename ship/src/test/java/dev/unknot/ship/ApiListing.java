package dev.unknot.ship;

import java.io.IOException;
import java.lang.reflect.Modifier;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.Collections;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.TreeSet;
import java.util.jar.JarEntry;
import java.util.jar.JarFile;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.objectweb.asm.ClassReader;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.signature.SignatureReader;
import org.objectweb.asm.tree.AnnotationNode;
import org.objectweb.asm.tree.ClassNode;
import org.objectweb.asm.tree.FieldNode;
import org.objectweb.asm.tree.MethodNode;
import org.objectweb.asm.util.TraceSignatureVisitor;

/** Lists what a jar offers to users, one self-contained line for each name, with its ownership annotations. */
final class ApiListing {
    private static final int VISIBLE = Opcodes.ACC_PUBLIC | Opcodes.ACC_PROTECTED;
    private static final int SHOWN = Modifier.PROTECTED | Modifier.STATIC | Modifier.FINAL | Modifier.ABSTRACT;

    private final Set<String> lines = new TreeSet<>();

    private ApiListing() {}

    static Set<String> of(Path jar) throws IOException {
        ApiListing listing = new ApiListing();
        try (JarFile file = new JarFile(jar.toFile())) {
            for (JarEntry entry : Collections.list(file.entries())) {
                if (entry.getName().endsWith(".class") && !entry.getName().matches(".*/(internal|maven)/.*")) {
                    ClassNode type = new ClassNode();
                    new ClassReader(file.getInputStream(entry)).accept(type, ClassReader.SKIP_CODE);
                    listing.add(type);
                } else if (entry.getName().equals("META-INF/maven/plugin.xml")) {
                    listing.addGoals(new String(file.getInputStream(entry).readAllBytes(), StandardCharsets.UTF_8));
                }
            }
        }
        return listing.lines;
    }

    private void addGoals(String descriptor) {
        String goal = "";
        Matcher part = Pattern.compile(
                        "<goal>(\\w+)<|<name>(\\w+)</name>\\s*<type>([\\w.]+)<[^<]*<required>\\w+<[^<]*<editable>true")
                .matcher(descriptor);
        while (part.find()) {
            goal = part.group(1) == null ? goal : part.group(1);
            lines.add("goal " + goal + (part.group(1) == null ? " takes " + part.group(3) + " " + part.group(2) : ""));
        }
    }

    private void add(ClassNode type) {
        if (type.module != null) {
            type.module.exports.stream()
                    .filter(export -> export.modules.isEmpty())
                    .forEach(export -> lines.add("module " + type.module.name + " exports " + dotted(export.packaze)));
        }
        if (!isVisible(type.access)) {
            return;
        }
        String name = dotted(type.name);
        List<String> parents = Stream.concat(Stream.of(type.superName), type.interfaces.stream())
                .filter(parent -> !parent.equals("java/lang/Object"))
                .map(ApiListing::dotted)
                .toList();
        lines.add(name + ": " + kind(type) + (parents.isEmpty() ? "" : " extends " + String.join(", ", parents)));
        for (FieldNode field : type.fields) {
            if (isVisible(field.access)) {
                lines.add(name + "." + field.name + ": " + modifiers(field.access)
                        + typeName(Objects.requireNonNullElse(field.signature, field.desc))
                        + (field.value == null ? "" : " = " + field.value));
            }
        }
        type.methods.stream()
                .filter(method -> isVisible(method.access))
                .forEach(method -> lines.add(name + "." + describe(method)));
    }

    private static String describe(MethodNode method) {
        TraceSignatureVisitor signature = new TraceSignatureVisitor(0);
        new SignatureReader(Objects.requireNonNullElse(method.signature, method.desc)).accept(signature);
        StringBuilder text = new StringBuilder(method.name + simple(signature.getDeclaration()) + ": ");
        text.append(modifiers(method.access)).append(marks(method.invisibleAnnotations));
        text.append(signature.getReturnType().isEmpty() ? "Object" : simple(signature.getReturnType()));
        method.exceptions.forEach(thrown -> text.append(" throws ").append(simple(dotted(thrown))));
        for (int i = 0; i < method.invisibleAnnotableParameterCount; i++) {
            String marks = marks(method.invisibleParameterAnnotations[i]);
            text.append(marks.isEmpty() ? "" : "; " + marks + (i + 1));
        }
        return text.toString();
    }

    private static String marks(List<AnnotationNode> annotations) {
        return Stream.ofNullable(annotations)
                .flatMap(List::stream)
                .map(mark ->
                        "@" + typeName(mark.desc) + (mark.values == null ? "" : "(" + mark.values.get(1) + ")") + " ")
                .collect(Collectors.joining());
    }

    private static String kind(ClassNode type) {
        String sealed = type.permittedSubclasses == null ? "" : "sealed ";
        return sealed + ((type.access & Opcodes.ACC_INTERFACE) != 0 ? "interface" : modifiers(type.access) + "class");
    }

    private static String modifiers(int access) {
        return (access & SHOWN) == 0 ? "" : Modifier.toString(access & SHOWN) + " ";
    }

    private static String typeName(String signature) {
        TraceSignatureVisitor printer = new TraceSignatureVisitor(0);
        new SignatureReader("()" + signature).accept(printer);
        return simple(printer.getReturnType());
    }

    /** An internal package's name stays, so that a leak of one shows. */
    private static String simple(String names) {
        return names.replaceAll("\\b(?:[a-z]+\\.)+(?<!internal\\.)(?=[A-Z])", "");
    }

    private static String dotted(String name) {
        return name.replace('/', '.');
    }

    private static boolean isVisible(int access) {
        return (access & VISIBLE) != 0 && (access & Opcodes.ACC_SYNTHETIC) == 0;
    }
}
