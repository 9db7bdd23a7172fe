<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
    xsi:schemaLocation="http://maven.apache.org/POM/4.0.0 https://maven.apache.org/xsd/maven-4.0.0.xsd">
  <modelVersion>4.0.0</modelVersion>

  <parent>
    <groupId>anet</groupId>
    <artifactId>anet</artifactId>
    <version>0.1.0</version>
  </parent>

  <artifactId>anet-dist</artifactId>
  <description>The programs and their libraries as they are installed, in target/lib</description>

  <dependencies>
    <dependency>
      <groupId>anet</groupId>
      <artifactId>anetd</artifactId>
      <version>${project.version}</version>
    </dependency>
    <dependency>
      <groupId>anet</groupId>
      <artifactId>anetctl</artifactId>
      <version>${project.version}</version>
    </dependency>
    <dependency>
      <groupId>anet</groupId>
      <artifactId>anet-pack</artifactId>
      <version>${project.version}</version>
    </dependency>
    <!-- Only the build uses it, so it is not installed. -->
    <dependency>
      <groupId>org.ow2.asm</groupId>
      <artifactId>asm</artifactId>
      <version>9.9.1</version>
      <scope>provided</scope>
    </dependency>
  </dependencies>

  <build>
    <plugins>
      <plugin>
        <groupId>org.cyclonedx</groupId>
        <artifactId>cyclonedx-maven-plugin</artifactId>
        <version>2.9.3</version>
        <executions>
          <execution>
            <phase>package</phase>
            <goals>
              <goal>makeBom</goal>
            </goals>
            <configuration>
              <projectType>application</projectType>
              <includeProvidedScope>false</includeProvidedScope>
              <includeLicenseText>true</includeLicenseText>
              <outputFormat>json</outputFormat>
              <skipAttach>true</skipAttach>
              <skipNotDeployed>false</skipNotDeployed>
            </configuration>
          </execution>
        </executions>
      </plugin>
      <plugin>
        <groupId>org.codehaus.mojo</groupId>
        <artifactId>exec-maven-plugin</artifactId>
        <version>3.6.4</version>
        <executions>
          <execution>
            <phase>package</phase>
            <goals>
              <goal>java</goal>
            </goals>
            <configuration>
              <mainClass>anet.dist.Distribution</mainClass>
              <classpathScope>compile</classpathScope>
              <arguments>
                <argument>${project.basedir}/..</argument>
                <argument>${project.build.directory}</argument>
              </arguments>
            </configuration>
          </execution>
        </executions>
      </plugin>
    </plugins>
  </build>
</project>
