/**
 * The trials that take too long for 'mvn verify'. scripts/trial runs them.
 */
package anet.e2e.trial;
