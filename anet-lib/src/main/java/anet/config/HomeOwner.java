package anet.config;

import static java.nio.file.LinkOption.NOFOLLOW_LINKS;
import static java.util.Objects.requireNonNull;

import java.io.Closeable;
import java.io.IOException;
import java.nio.file.DirectoryStream;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.nio.file.SecureDirectoryStream;
import java.nio.file.attribute.PosixFileAttributeView;
import java.nio.file.attribute.PosixFileAttributes;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Gives the files that root makes in another user's home to that user, who could otherwise no longer use the home. */
public final class HomeOwner implements Closeable {
    /** The file system's clock may be this far behind the process's. */
    private static final long CLOCK_SLACK_MILLIS = 2000;

    private final Home home;
    private final long startMillis = System.currentTimeMillis();
    private final @Nullable PosixFileAttributes model;

    /** Call it before writing, and close it afterwards. */
    public HomeOwner(Home home) throws IOException {
        this.home = home;
        Path file = Files.exists(home.config()) ? home.config() : home.folder();
        this.model = "root".equals(System.getProperty("user.name"))
                        && Files.exists(file)
                        && !Objects.equals(Files.getAttribute(file, "unix:uid"), 0)
                ? Files.readAttributes(file, PosixFileAttributes.class)
                : null;
    }

    /** It works on open folders, because the user could replace any of them with a link meanwhile. */
    @Override
    public void close() throws IOException {
        if (model == null || !Files.isDirectory(home.folder())) {
            return;
        }
        try (DirectoryStream<Path> stream = Files.newDirectoryStream(home.folder())) {
            if (stream instanceof SecureDirectoryStream<Path> folder
                    && folder.getFileAttributeView(PosixFileAttributeView.class)
                            .readAttributes()
                            .owner()
                            .equals(model.owner())) {
                handOver(folder, model, true);
            }
        }
    }

    /** Links are not followed, and what root had there before stays root's. */
    private void handOver(SecureDirectoryStream<Path> folder, PosixFileAttributes to, boolean top) throws IOException {
        for (Path path : folder) {
            try {
                Path name = requireNonNull(path.getFileName());
                PosixFileAttributeView view =
                        folder.getFileAttributeView(name, PosixFileAttributeView.class, NOFOLLOW_LINKS);
                PosixFileAttributes found = view.readAttributes();
                if (found.owner().getName().equals("root")
                        && (found.isDirectory()
                                || (found.isRegularFile()
                                        && Objects.equals(Files.getAttribute(path, "unix:nlink", NOFOLLOW_LINKS), 1)))
                        && found.lastModifiedTime().toMillis() >= startMillis - CLOCK_SLACK_MILLIS) {
                    view.setOwner(to.owner());
                    view.setGroup(to.group());
                }
                if (top && found.isDirectory() && !path.equals(home.data())) {
                    try (SecureDirectoryStream<Path> inner = folder.newDirectoryStream(name, NOFOLLOW_LINKS)) {
                        handOver(inner, to, false);
                    }
                }
            } catch (NoSuchFileException gone) {
                // Another process has removed it, so there is nothing to hand over.
            }
        }
    }
}
