package anet.config;

/** What clients may do with an element of the configuration. */
public record Access(boolean read, boolean write) {
    /** That of a root without an {@code access} attribute. */
    private static final Access DEFAULT = new Access(true, false);

    /** An element's own right, else that of its nearest ancestor that has one. */
    public static Access of(Element root, Element wanted) {
        Access access = DEFAULT.inside(root);
        Element element = root;
        while (element.start() != wanted.start()) {
            element = element.children().stream()
                    .filter(child -> child.start() <= wanted.start() && wanted.start() < child.end())
                    .findFirst()
                    .orElseThrow();
            access = access.inside(element);
        }
        return access;
    }

    private Access inside(Element element) {
        return switch (element.attribute("access", "no_change").strip()) {
            case "r" -> new Access(true, false);
            case "w" -> new Access(false, true);
            case "rw" -> new Access(true, true);
            case "no_access" -> new Access(false, false);
            default -> this;
        };
    }
}
