; Three entries.
{ A comment. }
Snowflake { ; the first is the default
  Angle 6
  Axiom F--F--F
  F=F+F--F+F
}
Scaled {
  angle 7
  axiom c2X
  X=F[+@.6<1X]!@IQ2-
  x=G|[>3X]F
}
TwoHeadings {
  Angle 5
  Axiom X
  X=F\36D+M/20.5X|D
}
