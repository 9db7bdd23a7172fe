/**
 * The formats that turn bytes into text: base64 and quoted-printable. They run on the caller's thread.
 */
@NullMarked
package anet.transform.text;

import org.jspecify.annotations.NullMarked;
