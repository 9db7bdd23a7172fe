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
    <e2e.forks>2</e2e.forks>
    <!-- So that the tests leave the cores to the daemons. Benchmarks and trials run without them. -->
    <e2e.jvm>-XX:+UseSerialGC -XX:FreqInlineSize=100 -XX:MaxInlineLevel=9</e2e.jvm>
  </properties>

  <dependencies>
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
            <anet.prefix>prefix${surefire.forkNumber}</anet.prefix>
          </systemPropertyVariables>
          <environmentVariables>
            <LC_ALL>C.UTF-8</LC_ALL>
          </environmentVariables>
          <!-- Much of a test is waiting, so two classes run at a time. -->
          <forkCount>${e2e.forks}</forkCount>
          <argLine>${e2e.jvm}</argLine>
          <classpathDependencyExcludes>org.slf4j:slf4j-jdk14</classpathDependencyExcludes>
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
