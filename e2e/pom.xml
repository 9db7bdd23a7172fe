<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
    xsi:schemaLocation="http://maven.apache.org/POM/4.0.0 https://maven.apache.org/xsd/maven-4.0.0.xsd">
  <modelVersion>4.0.0</modelVersion>
  <parent>
    <groupId>anet</groupId>
    <artifactId>anet</artifactId>
    <version>0.1.0</version>
  </parent>
  <artifactId>e2e</artifactId>
  <description>End-to-end tests and benchmarks, run through the installed launchers</description>

  <properties>
    <maven.install.skip>true</maven.install.skip>
    <!-- Part of an end-to-end test is waiting, so more classes run than there are cores. -->
    <test.threads>4</test.threads>
    <!-- Tests with this tag are left to scripts/trial. -->
    <e2e.excluded>long</e2e.excluded>
    <!-- So that the tests leave the cores to the daemons. Benchmarks and trials run without them. -->
    <e2e.jvm>${huge.pages} -XX:+UseSerialGC -Xmn128m -XX:FreqInlineSize=100 -XX:MaxInlineLevel=9</e2e.jvm>
    <!-- For the launchers. Most JVMs of a test end before compiling pays, so they begin later. Benchmarks and trials
         run without this. -->
    <e2e.launched>${huge.pages} -XX:CompileThresholdScaling=10</e2e.launched>
  </properties>

  <dependencies>
    <!-- The tests install what it builds. -->
    <dependency>
      <groupId>anet</groupId>
      <artifactId>anet-dist</artifactId>
      <version>${project.version}</version>
      <scope>test</scope>
    </dependency>
    <dependency>
      <groupId>anet</groupId>
      <artifactId>anetd</artifactId>
      <version>${project.version}</version>
      <scope>test</scope>
    </dependency>
    <dependency>
      <groupId>anet</groupId>
      <artifactId>anetctl</artifactId>
      <version>${project.version}</version>
      <scope>test</scope>
    </dependency>
    <dependency>
      <groupId>anet</groupId>
      <artifactId>anetctl</artifactId>
      <version>${project.version}</version>
      <type>test-jar</type>
      <scope>test</scope>
    </dependency>
    <dependency>
      <groupId>anet</groupId>
      <artifactId>anet-pack</artifactId>
      <version>${project.version}</version>
      <scope>test</scope>
    </dependency>
    <!-- Only so that it is built first: the tests put its jar into homes. -->
    <dependency>
      <groupId>anet</groupId>
      <artifactId>example-plugin</artifactId>
      <version>${project.version}</version>
      <scope>test</scope>
    </dependency>
    <dependency>
      <groupId>io.nats</groupId>
      <artifactId>jnats</artifactId>
      <version>2.26.2</version>
      <scope>test</scope>
    </dependency>
  </dependencies>

  <build>
    <plugins>
      <plugin>
        <artifactId>maven-jar-plugin</artifactId>
        <configuration>
          <skipIfEmpty>true</skipIfEmpty>
        </configuration>
      </plugin>
      <plugin>
        <artifactId>maven-failsafe-plugin</artifactId>
        <configuration>
          <systemPropertyVariables>
            <anet.checkout>${project.basedir}/..</anet.checkout>
            <anet.javaOptions>${e2e.launched}</anet.javaOptions>
          </systemPropertyVariables>
          <environmentVariables>
            <LC_ALL>C.UTF-8</LC_ALL>
          </environmentVariables>
          <properties>
            <configurationParameters>${junit.parameters}</configurationParameters>
          </properties>
          <excludedGroups>${e2e.excluded}</excludedGroups>
          <argLine>${e2e.jvm}</argLine>
          <classpathDependencyExcludes>org.slf4j:slf4j-jdk14,anet:example-plugin</classpathDependencyExcludes>
        </configuration>
        <executions>
          <execution>
            <goals>
              <goal>integration-test</goal>
              <goal>verify</goal>
            </goals>
          </execution>
        </executions>
      </plugin>
    </plugins>
  </build>
</project>
