#include "ui/screen/scrolling.h"

#include "ui/screen/decoder.h"
#include "ui/screen/terminal.h"

bool scrolling_move(Key key, size_t count, int page, size_t *index)
{
    const bool wheels_up = key == K_MOUSE && terminal_mouse().action == MOUSE_WHEEL_UP,
               wheels_down = key == K_MOUSE && terminal_mouse().action == MOUSE_WHEEL_DOWN;
    size_t step = key == K_MOUSE ? WHEEL_ROWS : 1;
    if (key == K_HOME || key == K_END)
        step = count;
    else if ((key == K_PAGE_UP || key == K_PAGE_DOWN) && page > 1)
        step = (size_t)page - 1;
    if (key == K_UP || key == K_PAGE_UP || key == K_HOME || wheels_up)
        *index -= min_size(*index, step);
    else if (key == K_DOWN || key == K_PAGE_DOWN || key == K_END || wheels_down)
        *index = min_size(*index + step, count - (count > 0));
    else
        return false;
    return true;
}

void scrolling_keep_in_view(size_t index, int height, size_t *top)
{
    const size_t rows = height > 1 ? (size_t)height : 1;
    *top = index < *top ? index : (index >= *top + rows ? index - rows + 1 : *top);
}
