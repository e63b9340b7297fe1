  // A value fits if the bits to be lost all repeat its sign. One that does not is clamped.
  function signed [@TO@-1:0] @NAME@(input signed [@FROM@-1:0] exact);
    if (&exact[@FROM@-1:@TO@-1] || ~|exact[@FROM@-1:@TO@-1]) @NAME@ = exact[@TO@-1:0];
    else @NAME@ = {exact[@FROM@-1], {(@TO@-1){~exact[@FROM@-1]}}};
  endfunction

