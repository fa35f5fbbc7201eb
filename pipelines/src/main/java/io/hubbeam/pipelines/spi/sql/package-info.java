/**
 * Conditions and expressions in SQL over typed columns. JSqlParser reads them, and only a list of
 * its nodes is given a meaning.
 */
package io.hubbeam.pipelines.spi.sql;
