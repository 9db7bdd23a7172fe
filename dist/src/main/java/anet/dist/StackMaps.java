package anet.dist;

import org.objectweb.asm.ClassReader;
import org.objectweb.asm.ClassVisitor;
import org.objectweb.asm.ClassWriter;
import org.objectweb.asm.Opcodes;

/**
 * Gives a Java 5 class the stack maps of Java 8. Without them the JVM cannot keep the class in an archive, and verifies it
 * the slow way at each start. The class must be on the class path.
 */
final class StackMaps {
    private static final int VERSION_AT = 6;

    private StackMaps() {}

    static byte[] add(byte[] classFile) {
        ClassReader reader = new ClassReader(classFile);
        if (reader.readUnsignedShort(VERSION_AT) > Opcodes.V1_5) {
            return classFile;
        }
        ClassWriter writer = new ClassWriter(ClassWriter.COMPUTE_FRAMES);
        reader.accept(
                new ClassVisitor(Opcodes.ASM9, writer) {
                    @Override
                    public void visit(
                            int version, int access, String name, String signature, String parent, String[] faces) {
                        super.visit(Opcodes.V1_8, access, name, signature, parent, faces);
                    }
                },
                0);
        return writer.toByteArray();
    }
}
