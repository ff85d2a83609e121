from hwhop.toolchain.tidy import tidied

REPEATED = r"""module m(a, b, y);
  wire \$1 ;
  wire \$2 ;
  wire [1:0] \$3 ;
  wire \$4 ;
  wire \$5 ;
  wire \$6 ;
  wire \$7 ;
  assign \$1  = a + b;
  assign \$2  = a + b;
  assign \$3  = a + b;
  assign \$4  = ~ \$1 ;
  assign \$5  = ~ \$2 ;
  assign \$6  = a & b;
  assign \$7  = ~ \$6 ;
  assign y = { \$3 , \$4 , \$5  };
endmodule
"""
TIDY = r"""module m(a, b, y);
  wire \$1 ;
  wire [1:0] \$3 ;
  wire \$4 ;
  assign \$1  = a + b;
  assign \$3  = a + b;
  assign \$4  = ~ \$1 ;
  assign y = { \$3 , \$4 , \$4  };
endmodule
"""


def test_repeats_of_one_width_and_unused_wires_go_module_by_module():
    assert tidied(REPEATED * 2) == TIDY * 2
