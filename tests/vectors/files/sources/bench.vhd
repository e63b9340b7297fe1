-- Plays eight samples, after two cycles in which they are undefined.
library ieee;
use ieee.std_logic_1164.all;
use ieee.numeric_std.all;

entity bench is
end;

architecture play of bench is
  type samples is array (0 to 7) of integer;
  constant RE : samples := (1200, -345, 6789, -32768, 32767, 0, -1, 4242);
  constant IM : samples := (-500, 207, -9876, 15, -2048, 31000, 77, -4243);
  signal clk : std_logic := '0';
  signal x_re, x_im : signed(15 downto 0);
begin
  process
  begin
    for k in -2 to 7 loop
      if k >= 0 then
        x_re <= to_signed(RE(k), 16);
        x_im <= to_signed(IM(k), 16);
      end if;
      wait for 5 ns;
      clk <= 'H';
      wait for 5 ns;
      clk <= '0';
    end loop;
    wait;
  end process;
end;
