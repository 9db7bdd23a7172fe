/**
 * End-to-end tests. They run the installed launchers in a shell, with real daemons, and are part of 'mvn verify'.
 */
package anet.e2e.it;
