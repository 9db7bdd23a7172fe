import java.io.IOException;
import java.nio.file.FileSystem;
import java.nio.file.FileSystems;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.stream.Stream;
import org.objectweb.asm.ClassReader;
import org.objectweb.asm.ClassVisitor;
import org.objectweb.asm.ClassWriter;
import org.objectweb.asm.Opcodes;

/**
 * For scripts/install: gives the Java 5 classes of a jar the stack maps of Java 8. Without them the JVM cannot keep the
 * classes in an archive, and verifies them the slow way at each start. A copy of the jar must be on the class path.
 */
final class StackMaps {
    public static void main(String[] arguments) throws IOException {
        try (FileSystem jar = FileSystems.newFileSystem(Path.of(arguments[0]), Map.of("noCompression", "true"));
                Stream<Path> files = Files.walk(jar.getPath("/"))) {
            for (Path file : files.filter(path -> path.toString().endsWith(".class")).toList()) {
                ClassReader reader = new ClassReader(Files.readAllBytes(file));
                if (reader.readUnsignedShort(6) <= Opcodes.V1_5) {
                    Files.write(file, withStackMaps(reader));
                }
            }
        }
    }

    private static byte[] withStackMaps(ClassReader reader) {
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
